// The subspace iteration of `chase.hpp` as a method of `eigsh`: at either end, with no degrees to
// set.
#pragma once

#include "iterative/chase_steps.hpp"
#include "iterative/krylov.hpp"

namespace eigenkit {

struct ChebyshevOutcome : KrylovOutcome {
  /// Products with the single-precision copy of the operator.
  Index single_products = 0;
};

/// `input.x` has only `settings.count` columns, and `settings.basis_size` is the width of the
/// block. `is_inexact` is that of `ChaseParameters`.
template <Scalar T>
ChebyshevOutcome run_chebyshev(const ChaseInput<T>& input, const KrylovSettings& settings,
                               bool is_inexact);

}  // namespace eigenkit
