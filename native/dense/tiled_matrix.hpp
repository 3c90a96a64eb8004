// The upper triangle of a matrix, as strips of b rows:
//
//     ┌────┬────┬────┬──┐
//     │    │    │    │  │  strip 0: b × n
//     └────┼────┼────┼──┤
//          │    │    │  │  strip 1: b × (n − b)
//          └────┴────┴──┘  …
//
// Each strip is column-major with stride b, so each b × b tile is one contiguous block that the
// kernels read without repacking. Diagonal tiles hold both triangles. Storage is about n²/2.
#pragma once

#include <vector>

#include "core/buffer.hpp"
#include "dense/context.hpp"

namespace eigenkit {

/// Columns of a strip in one kernel call: a multiple of every kernel's tile, and few enough that
/// this step's operands and the next one's share the second-level cache.
inline constexpr Index kStripStep = 48;

template <Scalar T>
class TiledMatrix {
 public:
  TiledMatrix() = default;
  TiledMatrix(Index order, Index tile_size)
      : order_(order), tile_size_(tile_size), storage_(start(tiles())) {}

  [[nodiscard]] Index order() const { return order_; }
  [[nodiscard]] Index tile_size() const { return tile_size_; }
  /// Tiles along one side.
  [[nodiscard]] Index tiles() const { return ceil_div(order_, tile_size_); }

  /// The rows or columns of tile `i`; empty past the last.
  [[nodiscard]] Range span(Index i) const {
    return {std::min(i * tile_size_, order_), std::min((i + 1) * tile_size_, order_)};
  }

  /// Tiles (i, i), (i, i + 1), ….
  [[nodiscard]] MatrixView<T> strip(Index i) const {
    return {storage_.data() + start(i), span(i).size(), order_ - span(i).begin, tile_size_};
  }

  /// Strip `i` without its diagonal tile.
  [[nodiscard]] MatrixView<T> panel(Index i) const { return strip(i).columns_from(span(i).size()); }

  /// Tile (i, j) for i ≤ j; empty for j past the last.
  [[nodiscard]] MatrixView<T> tile(Index i, Index j) const {
    const Index corner = span(i).begin;
    return strip(i).columns({span(j).begin - corner, span(j).end - corner});
  }

 private:
  [[nodiscard]] Index start(Index i) const {
    return tile_size_ * (i * order_ - tile_size_ * i * (i - 1) / 2);
  }

  Index order_ = 0;
  Index tile_size_ = 1;
  Buffer<T> storage_;
};

/// Entry (i, j), in either triangle, of a Hermitian matrix.
template <Scalar T>
T hermitian_entry(const TiledMatrix<T>& a, Index i, Index j) {
  const auto [row, column] = std::minmax(i, j);
  const Index tile = row / a.tile_size();
  const T entry = a.strip(tile)(row - a.span(tile).begin, column - a.span(tile).begin);
  return i <= j ? entry : conjugate(entry);
}

template <Scalar T>
std::vector<Real<T>> real_diagonal(const TiledMatrix<T>& a) {
  std::vector<Real<T>> diagonal(a.order());
  for (Index i = 0; i < a.order(); ++i) diagonal[i] = std::real(hermitian_entry(a, i, i));
  return diagonal;
}

/// Strip i of `a` −= XᴴY + YᴴX, where `pair` is X above Y and has a column for each column of the
/// strip. `scratch` holds two tiles.
template <Scalar T>
void update_strip_symmetrically(const Kernels<T>& kernels, const TiledMatrix<T>& a, Index i,
                                ConstMatrixView<T> pair, T* scratch);

/// c =, += or −= a op(b) for a `b` with few rows and many columns, which streams from memory. So
/// does `c` if op is `None`, and `a` if it is `Adjoint`.
template <Scalar T>
void multiply_by_strip(const Kernels<T>& kernels, MatrixView<T> c, ConstMatrixView<T> a,
                       ConstMatrixView<T> b, Op op, Accumulate mode, Index step = kStripStep);

}  // namespace eigenkit
