#pragma once

#include "dense/tiled_matrix.hpp"

namespace eigenkit {

/// A whole number of vectors for every type and kernel.
inline constexpr Index kBlockColumns = 16;

/// A lower triangle as block columns, each with its corner on the diagonal. The order is padded
/// with zeros to whole vectors.
template <Scalar T>
class BlockColumns {
 public:
  explicit BlockColumns(Index order)
      : order_(order), rows_(round_up(order, kLineScalars<T>)), storage_(start(blocks())) {}

  [[nodiscard]] Index order() const { return order_; }
  [[nodiscard]] Index padded_order() const { return rows_; }
  [[nodiscard]] Index blocks() const { return ceil_div(order_, kBlockColumns); }

  [[nodiscard]] MatrixView<T> block(Index k) const {
    const Index corner = k * kBlockColumns;
    return packed_view(storage_.data() + start(k), rows_ - corner,
                       std::min(kBlockColumns, order_ - corner));
  }

  /// Column `j`, from the diagonal down.
  [[nodiscard]] T* diagonal_entry(Index j) const {
    return &block(j / kBlockColumns)(j % kBlockColumns, j % kBlockColumns);
  }

  /// Calls `visit(row, column)` on each piece of a strip of `a` and its mirror image here. Pieces
  /// start on the diagonal of a block column.
  template <class Visit>
  void pair_with_strip(const TiledMatrix<T>& a, Index i, const Visit& visit) const {
    const Range rows = a.span(i);
    for (Index j = rows.begin; j < rows.end;) {
      const Index end = std::min(rows.end, round_up(j + 1, kBlockColumns));
      const Index within = j % kBlockColumns;
      visit(a.strip(i).block(j - rows.begin, j - rows.begin, end - j, order_ - j),
            block(j / kBlockColumns).block(within, within, order_ - j, end - j));
      j = end;
    }
  }

  /// Zeroes the padding of block `k`, and what lies above the diagonal.
  void clear_margins(Index k) const {
    const MatrixView<T> columns = block(k);
    set_zero(columns.row_range({order_ - k * kBlockColumns, columns.rows}));
    for (Index j = 0; j < columns.cols; ++j) std::fill_n(columns.column(j), j, T{});
  }

 private:
  [[nodiscard]] Index start(Index k) const {
    return kBlockColumns * (k * rows_ - kBlockColumns * k * (k - 1) / 2);
  }

  Index order_;
  Index rows_;
  Buffer<T> storage_;
};

}  // namespace eigenkit
