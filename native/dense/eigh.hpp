// The dense Hermitian and real tridiagonal eigensolvers. A problem is split into its uncoupled
// blocks, and each is scaled and solved alone.
#pragma once

#include <functional>

#include "dense/plan.hpp"
#include "dense/subproblem.hpp"

namespace eigenkit {

/// Asked once, when their number is known, where that many eigenvectors go. Empty for values only.
template <Scalar T>
using VectorSink = std::function<MatrixView<T>(Index count)>;

template <Scalar T>
Spectrum<Real<T>> solve_hermitian(const Context& context, const Plan& plan,
                                  HermitianProblem<T> problem, const Selection& selection,
                                  const VectorSink<T>& sink);

template <RealScalar R>
Spectrum<R> solve_tridiagonal(const Context& context, Tridiagonal<R> t, const Selection& selection,
                              const VectorSink<R>& sink);

/// The steps of those, for a solver that takes some blocks elsewhere: one block to absolute
/// accuracy, and the selected pairs of a whole problem with their phases fixed.
template <Scalar T>
Eigensystem<T> solve_block(const Context& context, const Plan& plan, Subproblem<T> block,
                           bool wants_vectors);
template <Scalar T>
Spectrum<Real<T>> deliver(const Context& context, Eigensystem<T> system, const Selection& selection,
                          const VectorSink<T>& sink);

}  // namespace eigenkit
