// Three ways to use the eigenvector matrix X of a merge, which is never stored.
#pragma once

#include "dense/merge.hpp"

namespace eigenkit {

/// q ← q X for a block diagonal `q`, whose off-diagonal blocks need not be set. `workspace` holds
/// as many scalars as `q`.
template <RealScalar R>
void multiply_by_merge(const Context& context, const Merge<R>& merge, MatrixView<R> q, Index split,
                       R* workspace);

/// z = the columns `places` of X.
template <RealScalar R>
void form_merge_columns(const Context& context, const Merge<R>& merge, Range places,
                        MatrixView<R> z);

/// z ← X z.
template <RealScalar R>
void apply_merge(const Context& context, const Merge<R>& merge, MatrixView<R> z);

}  // namespace eigenkit
