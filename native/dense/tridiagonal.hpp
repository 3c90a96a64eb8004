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
};

}  // namespace eigenkit
