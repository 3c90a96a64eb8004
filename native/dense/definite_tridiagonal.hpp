// The eigenvalues of a positive definite tridiagonal matrix to the accuracy of `definite.hpp`, in
// O(n) each. Its factors L D Lᵀ determine them to that accuracy, and the stationary qd transform
// counts those below any x with only relative changes to the factors; bisection does the rest.
#pragma once

#include "dense/eigh.hpp"

namespace eigenkit {

/// The spectrum has only the values near the selection, which has no `centre`. Vectors are those
/// of the dense matrix, at its cost. Throws `NotPositiveDefinite`.
template <RealScalar R>
Spectrum<R> solve_definite_tridiagonal(const Context& context, const Tridiagonal<R>& t,
                                       const Selection& selection, const VectorSink<R>& sink);

}  // namespace eigenkit
