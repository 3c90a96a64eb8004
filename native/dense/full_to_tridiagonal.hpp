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

/// A = Q T Qᴴ with T real, in one stage.
template <Scalar T>
TridiagonalReduction<T> reduce_to_tridiagonal(const Context& context, TiledMatrix<T> a,
                                              bool keeps_q);

}  // namespace eigenkit
