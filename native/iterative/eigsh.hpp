// A few eigenpairs of A x = λ B x, each value as accurate as the entries make it.
//
//     pencil              equilibrates the problem, and knows the scale of every vector
//     course              chooses a spectral transformation and a method, and others if those fail
//     search              runs the method on the transformation, away from the accepted pairs
//     projected problem   turns what it has found into Ritz vectors of the pencil
//     appraisal           bounds the error of each value
//     harvest             accepts the pairs that are good enough, and keeps them
//
// A well-scaled problem takes one search. One whose wanted values lie at several scales takes a
// search for each.
#pragma once

#include <functional>

#include "iterative/few.hpp"
#include "iterative/inverse.hpp"

namespace eigenkit {

template <Scalar T>
struct EigshProblem {
  /// Their entries are scaled in place.
  Operand<T> a;
  std::optional<Operand<T>> b{};
  /// In the caller's units.
  std::optional<double> near{};
  /// The caller's inverse of A − σB over a power of two, if there is one.
  std::function<std::shared_ptr<Operator<T>>(int exponent)> solve{};
  /// Overwritten.
  MatrixView<T> start{};
  /// Whether the entries are known only to ε ‖A‖, so that no value can be known better.
  bool is_normwise = false;
};

struct EigshReport : FewReport {
  std::vector<double> bounds;
  /// Of the last search.
  std::optional<InverseKind> inverse;
  std::optional<double> shift;
  /// If the search ran its course and the residuals are small, but not for the size of this value.
  std::optional<Index> unresolved;
};

/// `x` receives the eigenvectors, in ascending order.
template <Scalar T>
EigshReport solve_few(const Context& context, EigshProblem<T> problem, const FewOptions& options,
                      MatrixView<T> x);

}  // namespace eigenkit
