// How the matrices of a pencil are inverted, and the inverse of B.
#pragma once

#include "iterative/space.hpp"
#include "operators/operand.hpp"
#include "operators/ordering.hpp"

namespace eigenkit {

enum class InverseKind : std::uint8_t { Dense, Banded, ConjugateGradient, Caller };

/// How a definite sum of operands is to be inverted, and at what nominal cost.
struct InversePlan {
  InverseKind kind = InverseKind::Dense;
  Ordering ordering{};
  FactorCosts costs{};
};

/// For factors of any sum of the terms that are not null.
template <Scalar T>
InversePlan plan_factors(const Context& context, std::initializer_list<const Operand<T>*> terms);

/// By factors, or by conjugate gradients if B has no entries or a wide band.
template <Scalar T>
InversePlan plan_metric_inverse(const Context& context, const Operand<T>& b);

/// Throws `NotPositiveDefinite`: at once if B is factored, and otherwise when a solve finds out.
template <Scalar T>
std::shared_ptr<Operator<T>> invert_metric(const Space<T>& euclidean, const InversePlan& plan,
                                           const Operand<T>& b);

}  // namespace eigenkit
