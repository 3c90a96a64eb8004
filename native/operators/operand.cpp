#include "operators/operand.hpp"

#include "dense/scaling.hpp"
#include "operators/general_operator.hpp"
#include "operators/sparse_operator.hpp"
#include "operators/tiled_operator.hpp"

namespace eigenkit {
namespace {

constexpr Index kUnitVectorsAtOnce = 64;

template <Scalar T>
void add_block(const Context& context, ConstMatrixView<T> from, T factor, MatrixView<T> to) {
  for (Index j = 0; j < to.cols; ++j)
    context.kernels<T>().add_scaled(to.rows, factor, from.column(j), to.column(j));
}

template <Scalar T>
void add_tiles(const Context& context, const TiledMatrix<T>& a, T factor, MatrixView<T> full) {
  const Buffer<T> scratch(a.tile_size() * a.tile_size(), context.team.size());
  context.team.for_each(a.tiles(), [&](Index j, int slot) {
    context.monitor.checkpoint();
    for (Index i = 0; i < a.tiles(); ++i) {
      const MatrixView<T> to = full.row_range(a.span(i)).columns(a.span(j));
      const MatrixView<T> tile = i <= j ? a.tile(i, j) : scratch.piece(slot, to.rows, to.cols);
      if (i > j) copy_adjoint(a.tile(j, i), tile);
      add_block(context, tile, factor, to);
    }
  });
}

/// Reads a matrix-free operator from its products with the columns of the identity.
template <Scalar T>
void add_products(const Context& context, Operator<T>& a, T factor, MatrixView<T> full) {
  const Index width = std::min(kUnitVectorsAtOnce, full.cols);
  const Buffer<T> x(full.cols, width);
  const Buffer<T> y(full.rows, width);
  for (Index first = 0; first < full.cols; first += width) {
    const Index count = std::min(width, full.cols - first);
    set_zero(x.view());
    for (Index j = 0; j < count; ++j) x.view()(first + j, j) = 1;
    a.apply(x.view().leading(count), y.view().leading(count));
    add_block(context, y.view(), factor, full.columns({first, first + count}));
  }
}

}  // namespace

template <Scalar T>
Operand<T> make_operand(const Context& context, LoadedMatrix<T> a, Scaling scaling) {
  const int exponent = scaling == Scaling::ToUnit ? scale_to_unit(context, a.tiles, a.largest) : 0;
  const auto op = std::make_shared<TiledOperator<T>>(context, std::move(a.tiles));
  return {.op = op,
          .exponent = exponent,
          .largest = std::ldexp(a.largest, -exponent),
          .tiles = &op->tiles()};
}

template <Scalar T>
Operand<T> make_operand(const Context& context, Buffer<T> a) {
  const int exponent = scale_exponent(largest_part(context.kernels<T>(), a.view()));
  scale_by_power_of_two(context, a.view(), -exponent);
  const auto op = std::make_shared<GeneralOperator<T>>(context, std::move(a));
  return {.op = op, .exponent = exponent, .general = op->entries()};
}

template <Scalar T>
Operand<T> make_operand(const Context& context, SparseMatrix<T> a, Real<T> largest,
                        Scaling scaling) {
  const int exponent = scaling == Scaling::ToUnit ? scale_exponent(largest) : 0;
  scale_by_power_of_two(context, a.pattern->entries(), a.values.data(), -exponent);
  const auto op = std::make_shared<SparseOperator<T>>(context, std::move(a));
  return {.op = op,
          .exponent = exponent,
          .largest = std::ldexp(largest, -exponent),
          .sparse = &op->matrix()};
}

template <Scalar T>
void add_entries(const Context& context, const Operand<T>& a, Real<T> factor, MatrixView<T> full) {
  if (a.tiles) return add_tiles<T>(context, *a.tiles, factor, full);
  if (a.general) return add_block<T>(context, *a.general, factor, full);
  if (!a.sparse) return add_products<T>(context, *a.op, factor, full);
  a.sparse->for_each_entry(context.monitor,
                           [&](Index i, Index j, T x) { full(i, j) += factor * x; });
}

template <Scalar T>
LoadedMatrix<T> to_tiles(const Context& context, const Operand<T>& a, Index tile_size) {
  const Index n = a.op->rows();
  const auto largest = static_cast<Real<T>>(a.largest);
  if (a.tiles && a.tiles->tile_size() == tile_size)
    return {convert_tiles<T>(context, *a.tiles), largest};
  if (!a.sparse) {
    const auto full = Buffer<T>::zeros(n, n);
    add_entries(context, a, 1, full.view());
    return load_hermitian_part(context, full.view(), tile_size);
  }
  TiledMatrix<T> tiles(n, tile_size);
  context.team.for_each(tiles.tiles(), [&](Index i, int /*slot*/) { set_zero(tiles.strip(i)); });
  a.sparse->for_each_entry(context.monitor, [&](Index i, Index j, T value) {
    const Index corner = i - i % tile_size;
    if (j >= corner) tiles.strip(i / tile_size)(i - corner, j - corner) = value;
  });
  return {std::move(tiles), largest};
}

#define INSTANTIATE(T)                                                                  \
  template Operand<T> make_operand(const Context&, LoadedMatrix<T>, Scaling);           \
  template Operand<T> make_operand(const Context&, Buffer<T>);                          \
  template Operand<T> make_operand(const Context&, SparseMatrix<T>, Real<T>, Scaling);  \
  template void add_entries(const Context&, const Operand<T>&, Real<T>, MatrixView<T>); \
  template LoadedMatrix<T> to_tiles(const Context&, const Operand<T>&, Index);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
