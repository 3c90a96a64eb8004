// The small eigenproblems that other solvers pose along their way.
#pragma once

#include "dense/eigh.hpp"

namespace eigenkit {

/// Overwrites `a` with the eigenvectors of its Hermitian part, or of the pencil with `b`, which is
/// destroyed. Returns the ascending eigenvalues.
template <Scalar T>
std::vector<double> diagonalize(const Context& context, MatrixView<T> a,
                                std::optional<MatrixView<T>> b = {});

/// All the eigenvalues, and in `vectors` the eigenvectors of as many of the last as it has columns.
template <RealScalar R>
std::vector<R> diagonalize(const Context& context, Tridiagonal<R> t, MatrixView<R> vectors);

}  // namespace eigenkit
