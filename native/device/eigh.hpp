// The eigensolvers of `dense/eigh.hpp` on the context's device. Its library finds all eigenpairs in
// one call, so a subset saves only its back-transformation and its way back over the bus. Uncoupled
// blocks are found on the host, which also solves the small ones.
#pragma once

#include "dense/eigh.hpp"

namespace eigenkit::device {

/// The selection has no `centre`.
template <Scalar T>
Spectrum<Real<T>> solve_hermitian(const Context& context, HermitianProblem<T> problem,
                                  const Selection& selection, const VectorSink<T>& sink);

/// As a dense matrix, for want of a tridiagonal solver there.
template <RealScalar R>
Spectrum<R> solve_tridiagonal(const Context& context, Tridiagonal<R> t, const Selection& selection,
                              const VectorSink<R>& sink);

}  // namespace eigenkit::device
