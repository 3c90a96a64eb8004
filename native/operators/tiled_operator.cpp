#include "operators/tiled_operator.hpp"

#include "operators/rates.hpp"

namespace eigenkit {
namespace {

/// Up to this many vectors, memory sets the pace, and each tile is read once for both its uses.
constexpr Index kFewColumns = 4;
constexpr Index kSharedProducts = 1 << 16;

template <Scalar T>
double model(Index order, Index columns) {
  const double entries = std::pow(order, 2);
  if (columns <= kFewColumns)
    return rates::dense_product<T>(entries / 2, 4 * static_cast<double>(columns));
  // The first vector of a register tile bears the cost of its broadcasts.
  return rates::dense_product<T>(
      entries, static_cast<double>(round_up(columns, kLineScalars<T>) + kLineScalars<T>));
}

}  // namespace

template <Scalar T>
double TiledOperator<T>::seconds(Index columns) const {
  return model<T>(a_.order(), columns);
}

template <Scalar T>
double TiledOperator<T>::filter_seconds(Index columns) const {
  return model<Single<T>>(a_.order(), columns);
}

template <Scalar T>
std::unique_ptr<Operator<Single<T>>> TiledOperator<T>::single_copy() const {
  return std::make_unique<TiledOperator<Single<T>>>(context_,
                                                    convert_tiles<Single<T>>(context_, a_));
}

template <Scalar T>
void TiledOperator<T>::multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) {
  const Team team = context_.team.only_if(x.rows * x.rows >= kSharedProducts / x.cols);
  x.cols <= kFewColumns ? multiply_few(team, x, y) : multiply_many(team, x, y);
}

template <Scalar T>
void TiledOperator<T>::multiply_few(const Team& team, ConstMatrixView<T> x, MatrixView<T> y) {
  const Kernels<T>& kernels = context_.kernels<T>();
  const Index pieces = team.size();
  const MatrixView<T> sums = sums_.view(y.rows, y.cols * pieces);
  team.for_each(pieces, [&](Index piece, int /*slot*/) {
    const MatrixView<T> sum = sums.columns(even_piece(sums.cols, pieces, piece));
    set_zero(sum);
    for (Index i = 0; i < a_.tiles(); ++i) {
      // Strips get shorter, so they are dealt out back and forth.
      if ((i / pieces % 2 == 0 ? i % pieces : pieces - 1 - i % pieces) != piece) continue;
      context_.monitor.checkpoint();
      const Index top = a_.span(i).begin;
      for (Index c = 0; c < x.cols; ++c) {
        kernels.multiply(sum.at(c).row_range(a_.span(i)), a_.tile(i, i),
                         x.at(c).row_range(a_.span(i)), {Accumulate::Add});
      }
      for (Index j = i + 1; j < a_.tiles(); ++j) {
        const Index left = a_.span(j).begin;
        for (Index c = 0; c < x.cols; ++c)
          kernels.multiply_both_ways(a_.tile(i, j), &x(left, c), &sum(top, c), &x(top, c),
                                     &sum(left, c));
      }
    }
  });
  copy(sums.leading(y.cols), y);
  for (Index k = y.cols; k < sums.cols; ++k)
    kernels.add_scaled(y.rows, T{1}, sums.column(k), y.column(k % y.cols));
}

/// yᴴ = xᴴ A. The vectors then lie along the SIMD lanes, and the entries of a tile are broadcast,
/// which serves for the tile and for its adjoint alike.
template <Scalar T>
void TiledOperator<T>::multiply_many(const Team& team, ConstMatrixView<T> x, MatrixView<T> y) {
  const Kernels<T>& kernels = context_.kernels<T>();
  const Index height = round_up(x.cols, kernels.lanes);
  const MatrixView<T> xh = transposed_.view(height, x.rows);
  const MatrixView<T> sums = sums_.view(height * a_.tile_size(), team.size());
  team.for_each(a_.tiles(), [&](Index i, int /*slot*/) {
    const MatrixView<T> part = xh.columns(a_.span(i));
    copy_adjoint(x.row_range(a_.span(i)), part.row_range({0, x.cols}));
    set_zero(part.row_range({x.cols, height}));
  });
  team.for_each(a_.tiles(), [&](Index j, int slot) {
    context_.monitor.checkpoint();
    const MatrixView<T> sum = packed_view(sums.column(slot), height, a_.span(j).size());
    for (Index i = 0; i < j; ++i) {
      kernels.multiply(sum, xh.columns(a_.span(i)), a_.tile(i, j),
                       {i == 0 ? Accumulate::Assign : Accumulate::Add,
                        Op::None,
                        {a_.tile(i + 1, j), xh.columns(a_.span(i + 1))}});
    }
    multiply_by_strip(kernels, sum, xh.columns_from(a_.span(j).begin), a_.strip(j), Op::Adjoint,
                      j == 0 ? Accumulate::Assign : Accumulate::Add, 2 * kStripStep);
    copy_adjoint(sum.row_range({0, y.cols}), y.row_range(a_.span(j)));
  });
}

#define INSTANTIATE(T) template class TiledOperator<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
