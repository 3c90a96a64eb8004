// The singular value decomposition of a matrix from those of its uncoupled blocks.
#pragma once

#include "dense/blocks.hpp"
#include "dense/svd.hpp"

namespace eigenkit {

/// As `decompose`, and finds all the singular values of `a`.
template <Scalar T>
using RectangleSolver =
    std::function<std::vector<Real<T>>(const Context&, Buffer<T> a, SingularVectors<T>)>;

/// Blocks that are not square leave the matrix more values than they have. Those are zeros, whose
/// vectors come from the null spaces of the tall blocks on the left and the wide ones on the right.
template <Scalar T>
std::vector<Real<T>> decompose_by_blocks(const Context& context, Buffer<T> a,
                                         SingularVectors<T> vectors,
                                         const RectangleSolver<T>& solve);

}  // namespace eigenkit
