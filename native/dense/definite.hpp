// Every eigenvalue of a positive definite A to a relative error of the order of ε cond(H), where H
// is A scaled to a unit diagonal.
//
// With diagonal pivoting, A = L Lᴴ for an L that is well conditioned but for the scale of its
// columns. The eigenvalues are the squares of its singular values, which one-sided Jacobi finds,
// and the eigenvectors are its left singular vectors. With B = UᴴU, the same holds of U⁻ᴴ L, and
// errors grow with the condition of B on a unit diagonal too.
#pragma once

#include "dense/plan.hpp"
#include "dense/subproblem.hpp"

namespace eigenkit {

/// Throws `NotPositiveDefinite`.
template <Scalar T>
Eigensystem<T> solve_definite(const Context& context, Subproblem<T> block, bool wants_vectors);

/// A matrix counts as definite if it stays so with its diagonal lowered by this part. Otherwise
/// rounding errors decide its least eigenvalue.
inline double definite_margin(Index order) {
  return 4 * std::sqrt(static_cast<double>(order)) * kEpsilon<double>;
}

/// For a matrix, called `name`, that fails that test at this pivot.
[[noreturn]] void refuse_indefinite(const std::string& name, Index pivot);

/// Roughly the most bytes that it holds at once, its input and the eigenvectors included.
template <Scalar T>
double definite_peak_bytes(const ProblemShape& shape) {
  const auto n = static_cast<double>(shape.order);
  const double triangles = shape.is_generalized ? 2 : 1;
  return n * (triangles * n / 2 + static_cast<double>(shape.vectors)) * sizeof(T) +
         n * n * (1 + triangles / 2) * kParts<T> * sizeof(double);
}

}  // namespace eigenkit
