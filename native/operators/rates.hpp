// The nominal machine of the cost models. Only ratios of times decide anything, so the figures are
// fixed: a choice, and with it the bits of a result, never depends on a measurement.
#pragma once

#include <algorithm>

#include "core/scalar.hpp"

namespace eigenkit::rates {

inline constexpr double kBytesPerSecond = 3e10;

/// Multiply-adds a second in a matrix product.
template <Scalar T>
inline constexpr double kProductRate = 3.2e11 / sizeof(T) / kParts<T>;

/// The time to multiply `columns` vectors by a dense matrix of that many entries.
template <Scalar T>
double dense_product(double entries, double columns) {
  return std::max(entries * sizeof(T) / kBytesPerSecond, entries * columns / kProductRate<T>);
}

/// Stored entries a second in the product of a sparse matrix with one vector.
template <Scalar T>
inline constexpr double kSparseRate = 2e9 / kParts<T>;

/// What each vector of a basis adds to a pass of Gram-Schmidt. A basis is mostly in cache.
template <Scalar T>
double basis_vector(Index rows) {
  constexpr double kCachedBytesPerSecond = 8e10;
  return static_cast<double>(2 * rows) * sizeof(T) / kCachedBytesPerSecond;
}

/// Such a pass, with the few operations on single vectors around it.
template <Scalar T>
double gram_schmidt(Index rows, Index basis) {
  return 1e-6 + static_cast<double>(basis + 5) * basis_vector<T>(rows);
}

/// All the eigenpairs of a projected matrix.
inline double small_eigenproblem(Index order) {
  const auto m = static_cast<double>(order);
  return 1e-5 + 5e-8 * m * m + m * m * m / kProductRate<double>;
}

/// `count` eigenpairs of a dense matrix.
template <Scalar T>
double dense_eigenproblem(Index order, Index count) {
  const auto n = static_cast<double>(order);
  return n * n * ((0.65 * n + 2.2 * static_cast<double>(count)) / kProductRate<T> + 2.2e-8);
}

/// `count` singular triplets of a dense matrix with no more columns than rows.
template <Scalar T>
double dense_svd(Index rows, Index cols, Index count) {
  const auto m = static_cast<double>(rows);
  const auto n = static_cast<double>(cols);
  return n * (n * (3 * m + 4 * n) + 8 * m * static_cast<double>(count)) / kProductRate<T> +
         5e-8 * n * n;
}

}  // namespace eigenkit::rates
