// The problem A x = λ B x as it was posed, by which every method's answer is judged.
#pragma once

#include "iterative/few.hpp"
#include "iterative/space.hpp"
#include "operators/operand.hpp"

namespace eigenkit {

template <Scalar T>
class Pencil {
 public:
  /// Of A and B, which may be null. Operands without entries are checked for symmetry.
  Pencil(const Context& context, const Operand<T>& first, const Operand<T>* second,
         std::uint64_t seed);

  /// Estimates both norms from below, by short Lanczos runs.
  void estimate_norms();

  /// Throws `InvalidArgument` unless `solve` inverts A − shift B, to well above rounding level.
  void require_inverse(Operator<T>& solve, double shift, double tol);

  /// Replaces `x` with the Ritz vectors of its span, and returns their ascending values.
  std::vector<double> extract(MatrixView<T> x);

  /// Sets the residuals and `is_converged` of the report, from its values and `tol`.
  void judge(ConstMatrixView<T> x, FewReport& report);

  const Operand<T>& a;
  const Operand<T>* const b;
  const std::unique_ptr<BlockOperations<T>> operations;
  Space<T> euclidean;
  /// In the metric of B.
  Space<T> space;
  double a_norm = 0;
  double b_norm = 1;
};

}  // namespace eigenkit
