// The entries of a Hermitian operand, whichever way they are stored.
#pragma once

#include "operators/operand.hpp"

namespace eigenkit {

/// How many pieces `for_each_stored` cuts an operand into.
template <Scalar T>
Index stored_pieces(const Context& context, const Operand<T>& a) {
  return a.tiles ? std::min<Index>(context.team.size(), a.tiles->tiles()) : 1;
}

/// Calls `body(i, j, entry, is_mirrored, piece)` on each stored entry, which it may change. A
/// mirrored one also stands for entry (j, i). Different pieces may run at the same time.
template <Scalar T, class Body>
void for_each_stored(const Context& context, const Operand<T>& a, const Body& body) {
  if (a.sparse) {
    return a.sparse->for_each_entry(context.monitor,
                                    [&](Index i, Index j, T& x) { body(i, j, x, false, 0); });
  }
  const Index pieces = stored_pieces(context, a);
  context.team.for_each(pieces, [&](Index piece, int /*slot*/) {
    for (Index k = piece; k < a.tiles->tiles(); k += pieces) {
      context.monitor.checkpoint();
      const MatrixView<T> strip = a.tiles->strip(k);
      const Index corner = a.tiles->span(k).begin;
      for (Index j = 0; j < strip.cols; ++j) {
        for (Index i = 0; i < strip.rows; ++i)
          body(corner + i, corner + j, strip(i, j), j >= strip.rows, piece);
      }
    }
  });
}

template <Scalar T>
std::vector<double> diagonal_of(const Context& context, const Operand<T>& a) {
  std::vector<double> diagonal(a.op->rows());
  if (a.sparse) {
    a.sparse->for_each_entry(context.monitor, [&](Index i, Index j, T x) {
      if (i == j) diagonal[i] = std::real(x);
    });
    return diagonal;
  }
  const Index size = a.tiles->tile_size();
  for (Index i = 0; i < std::ssize(diagonal); ++i)
    diagonal[i] = std::real(a.tiles->strip(i / size)(i % size, i % size));
  return diagonal;
}

}  // namespace eigenkit
