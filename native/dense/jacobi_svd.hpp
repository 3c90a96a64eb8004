// Every singular value of A = C D or D C, for a diagonal D, to a relative error of the order of
// ε cond(C).
//
// Householder QR with pivoting of rows and columns, P A Π = Q R, errs in each row and each column
// by a rounding error of its own size, and leaves the scales in the rows of R. One-sided Jacobi
// then gives Rᴴ W = Y Σ, so that U = Pᵀ Q W and V = Π Y.
#pragma once

#include "dense/svd.hpp"

namespace eigenkit {

/// As `decompose`, for a tall matrix. The vectors have any phases.
template <Scalar T>
std::vector<Real<T>> decompose_by_rotations(const Context& context, Buffer<T> a,
                                            SingularVectors<T> vectors);

}  // namespace eigenkit
