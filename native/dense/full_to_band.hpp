#pragma once

#include "dense/band_matrix.hpp"
#include "dense/block_reflectors.hpp"

namespace eigenkit {

template <Scalar T>
struct BandReduction {
  BandMatrix<T> band;
  BlockReflectors<T> q;
};

/// A = Q B Qᴴ, where B has as many subdiagonals as a tile of `a` has rows.
template <Scalar T>
BandReduction<T> reduce_to_band(const Context& context, TiledMatrix<T> a);

}  // namespace eigenkit
