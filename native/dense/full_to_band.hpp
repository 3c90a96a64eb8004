#pragma once

#include "blas/blas.hpp"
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
BandReduction<T> reduce_to_band(const Context& context, TiledMatrix<T> a, blas::QrScheme scheme);

/// Throws `InvalidArgument` if an entry outside the band is not zero.
template <Scalar T>
void require_band(const Context& context, const TiledMatrix<T>& a, Index width);

/// That band of `a`.
template <Scalar T>
BandMatrix<T> extract_band(const Context& context, TiledMatrix<T> a, Index width);

[[noreturn]] void refuse_outside_band(Index i, Index j, Index width);

}  // namespace eigenkit
