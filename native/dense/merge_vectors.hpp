// Three ways to use the eigenvector matrix X of a merge, which is never stored whole.
#pragma once

#include "dense/merge.hpp"

namespace eigenkit {

/// z = diag(halves) × the columns `places` of X. The halves may be the diagonal blocks of `z`.
template <RealScalar R>
void multiply_by_merge(const Context& context, const Merge<R>& merge,
                       std::array<MatrixView<R>, 2> halves, Range places, MatrixView<R> z);

/// z = the columns `places` of X.
template <RealScalar R>
void form_merge_columns(const Context& context, const Merge<R>& merge, Range places,
                        MatrixView<R> z);

/// z ← X z.
template <RealScalar R>
void apply_merge(const Context& context, const Merge<R>& merge, MatrixView<R> z);

}  // namespace eigenkit
