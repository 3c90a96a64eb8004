// A few eigenpairs of A x = λ B x, by whichever method should be fastest.
//
// The iterations work on A, on B⁻¹A, or near a shift σ on (A − σB)⁻¹B, each Hermitian in the metric
// of B. Whatever they report, the answer stands or falls by its residuals in the problem as posed.
#pragma once

#include "iterative/few.hpp"
#include "iterative/inverse.hpp"

namespace eigenkit {

template <Scalar T>
struct EigshProblem {
  Operand<T> a;
  std::optional<Operand<T>> b{};
  /// In the caller's units.
  std::optional<double> near{};
  /// The inverse of the scaled A − σB, if the caller has one.
  std::shared_ptr<Operator<T>> solve{};
  ConstMatrixView<T> start{};
};

struct EigshReport : FewReport {
  std::optional<InverseKind> inverse;
};

/// `x` receives the eigenvectors, in ascending order.
template <Scalar T>
EigshReport solve_few(const Context& context, const EigshProblem<T>& problem,
                      const FewOptions& options, MatrixView<T> x);

}  // namespace eigenkit
