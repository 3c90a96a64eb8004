// The eigensystem of a matrix from those of its uncoupled blocks.
#pragma once

#include "dense/blocks.hpp"
#include "dense/eigensystem.hpp"

namespace eigenkit {

/// `solve(context, k)` solves block k, whose rows may be in any order. The vectors are formed where
/// they end up, so they take no more memory than those of one block.
template <Scalar T>
Eigensystem<T> join_blocks(const Context& context, std::vector<Lines> blocks,
                           const std::function<Eigensystem<T>(const Context&, Index)>& solve);

}  // namespace eigenkit
