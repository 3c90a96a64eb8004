// The singular value decomposition B = U Σ Vᵀ of an upper bidiagonal matrix.
//
// The ±σᵢ are the eigenvalues of the tridiagonal matrix with a zero diagonal and d₀, e₀, d₁, …
// beside it, whose eigenvectors interleave vᵢ and uᵢ (Golub and Kahan, 1965). Nothing is squared,
// so every σᵢ is accurate to ε σ₀.
#pragma once

#include <optional>
#include <vector>

#include "dense/context.hpp"

namespace eigenkit {

/// Both arrays have the order of the matrix; the last entry of `above` lies outside it.
template <RealScalar R>
struct Bidiagonal {
  explicit Bidiagonal(Index order = 0) : diagonal(order), above(order) {}

  [[nodiscard]] Index order() const { return std::ssize(diagonal); }

  std::vector<R> diagonal;
  std::vector<R> above;
  /// As that of a `Tridiagonal`.
  R least_scale = 1;
};

/// Returns all the singular values, descending. `u` and `v` receive the vectors of as many of the
/// first as they have columns.
template <RealScalar R>
std::vector<R> decompose_bidiagonal(const Context& context, const Bidiagonal<R>& b, MatrixView<R> u,
                                    MatrixView<R> v);

inline constexpr double kLevelRatio = 4;

/// The same in a quarter of the time, from BᵀB, but only for the values that have vectors. It
/// declines unless those are all within `kLevelRatio` of σ₀, where squaring costs no digit.
template <RealScalar R>
std::optional<std::vector<R>> decompose_if_level(const Context& context, const Bidiagonal<R>& b,
                                                 MatrixView<R> u, MatrixView<R> v);

}  // namespace eigenkit
