#pragma once

#include <vector>

#include "core/scalar.hpp"

namespace eigenkit {

/// A real symmetric tridiagonal matrix. Both arrays have its order; the last off-diagonal entry
/// lies outside the matrix and is zero.
template <RealScalar R>
struct Tridiagonal {
  explicit Tridiagonal(Index order) : diagonal(order), off_diagonal(order) {}

  [[nodiscard]] Index order() const { return std::ssize(diagonal); }

  std::vector<R> diagonal;
  std::vector<R> off_diagonal;
  /// The errors of the entries are at least ε times this part of the largest. It is one if they
  /// come from a well-scaled matrix, whose small values are then noise, and zero if they are given.
  R least_scale = 1;
};

}  // namespace eigenkit
