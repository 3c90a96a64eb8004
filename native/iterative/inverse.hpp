// The inverses that turn A x = λ B x into a standard problem, in the metric of B.
#pragma once

#include "iterative/space.hpp"
#include "operators/operand.hpp"
#include "operators/ordering.hpp"

namespace eigenkit {

enum class InverseKind : std::uint8_t { Dense, Banded, ConjugateGradient, Caller };

/// How a sum of operands is to be inverted, and at what nominal cost.
struct InversePlan {
  InverseKind kind = InverseKind::Dense;
  Ordering ordering{};
  double bytes = 0;
  double factor_seconds = 0;
  double solve_seconds = 0;
};

/// For A − σ B, where `b` may be null. Both have entries.
template <Scalar T>
InversePlan plan_shifted_inverse(const Context& context, const Operand<T>& a, const Operand<T>* b);

template <Scalar T>
InversePlan plan_metric_inverse(const Context& context, const Operand<T>& b);

template <Scalar T>
std::shared_ptr<Operator<T>> invert_shifted(const Context& context, InversePlan plan,
                                            const Operand<T>& a, double shift, const Operand<T>* b);

/// Throws `NotPositiveDefinite`: at once if B is factored, and otherwise when a solve finds out.
template <Scalar T>
std::shared_ptr<Operator<T>> invert_metric(const Space<T>& euclidean, InversePlan plan,
                                           const Operand<T>& b);

}  // namespace eigenkit
