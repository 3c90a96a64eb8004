#pragma once

#include "dense/merge_tree.hpp"

namespace eigenkit {

/// z = the eigenvectors of the eigenvalues `wanted`, in ascending order.
template <RealScalar R>
void form_eigenvectors(const Context& context, const MergeTree<R>& tree, Range wanted,
                       MatrixView<R> z);

}  // namespace eigenkit
