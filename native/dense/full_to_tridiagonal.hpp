#pragma once

#include <optional>

#include "dense/block_reflectors.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit {

template <Scalar T>
struct TridiagonalReduction {
  Tridiagonal<Real<T>> t;
  std::optional<BlockReflectors<T>> q;
};

/// A = Q T Qᴴ with T real, in one stage. While the matrix is large, updates are applied
/// `held_updates` at a time, rounded up to whole block columns unless that is 1.
template <Scalar T>
TridiagonalReduction<T> reduce_to_tridiagonal(const Context& context, TiledMatrix<T> a,
                                              Index held_updates, bool keeps_q);

}  // namespace eigenkit
