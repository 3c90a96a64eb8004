#pragma once

#include "dense/band_matrix.hpp"
#include "dense/chased_reflectors.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit {

/// B = Q T Qᴴ with T real. Q is recorded in `q` unless that is null.
template <Scalar T>
Tridiagonal<Real<T>> chase_to_tridiagonal(const Context& context, BandMatrix<T> band,
                                          const ChasedReflectors<T>* q);

}  // namespace eigenkit
