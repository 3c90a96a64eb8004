// The one-stage reduction: 4n³/3 flops, one Householder reflector a column.
//
// Each step needs y = A v and then updates A ← A − v wᴴ − w vᴴ. The next reflector depends only on
// the first column of the updated matrix, so that column is updated alone, and the rest of the
// update is fused with the next step's product: one pass over the triangle a step instead of two.
// That is fastest while the triangle fits in cache.
//
// The work is done on a copy of the lower triangle in block columns, which are dealt to the threads
// in turn so that each stays in one core's cache. Each thread sums its own part of y.
#include "dense/full_to_tridiagonal.hpp"

#include "dense/householder.hpp"

namespace eigenkit {
namespace {

/// A whole number of vectors for every type and kernel.
constexpr Index kBlockColumns = 16;
/// A thread must have this much of the triangle for a pass to outlast the hand-over to it.
constexpr Index kMinBytesPerThread = 48 << 10;

/// A lower triangle as block columns, each with its corner on the diagonal. The order is padded
/// with zeros to whole vectors.
template <Scalar T>
class BlockColumns {
 public:
  explicit BlockColumns(Index order)
      : order_(order), rows_(round_up(order, kLineScalars<T>)), storage_(start(blocks())) {}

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

/// y = (A − v wᴴ − w vᴴ) x on the columns from `first` on, storing the update. `sums` has a column
/// for each thread, and y is its first.
template <Scalar T>
void update_and_multiply(const Context& context, const BlockColumns<T>& a, Index first,
                         HermitianPass<T> pass, MatrixView<T> sums) {
  const Kernels<T>& kernels = context.kernels<T>();
  const Index first_block = first / kBlockColumns;
  const Index top = first_block * kBlockColumns;
  const Index height = a.padded_order() - top;
  const Index bytes = height * height / 2 * static_cast<Index>(sizeof(T));
  const Index parts = std::clamp<Index>(bytes / kMinBytesPerThread, 1, context.team.size());

  context.team.for_each(parts, [&](Index part, int /*slot*/) {
    T* const y = sums.column(part);
    std::fill_n(y + top, height, T{});
    for (Index turn = first_block; turn < a.blocks(); ++turn) {
      // Alternate passes run backwards, and so start on what the last one left in cache.
      const Index k = first % 2 == 0 ? turn : a.blocks() - 1 - (turn - first_block);
      if (k % parts != part) continue;
      const Index corner = k * kBlockColumns;
      kernels.hermitian_pass(a.block(k), std::max<Index>(first - corner, 0),
                             {pass.v + corner, pass.w + corner, pass.x + corner, y + corner});
    }
  });
  for (Index part = 1; part < parts; ++part) {
    kernels.add_scaled(height, T{1}, sums.column(part) + top, sums.data + top);
  }
}

/// Leaves reflector j in column j of `a`, below a zero on the diagonal, and its τ in `taus`.
template <Scalar T>
Tridiagonal<Real<T>> reduce(const Context& context, const BlockColumns<T>& a, Index n, T* taus) {
  const Kernels<T>& kernels = context.kernels<T>();
  const auto vectors = Buffer<T>::zeros(a.padded_order(), 3);
  const Buffer<T> sums(a.padded_order(), context.team.size());
  T* v = vectors.column(0);
  T* x = vectors.column(1);
  T* const w = vectors.column(2);
  const auto cube = [](Index m) { return static_cast<double>(m * m) * static_cast<double>(m); };

  Tridiagonal<Real<T>> t(n);
  for (Index j = 0; j < n; ++j) {
    if (j % kBlockColumns == 0) context.monitor.advance(cube(n) - cube(n - j), cube(n));
    context.monitor.checkpoint();
    T* const column = a.diagonal_entry(j);
    const Index below = n - j - 1;
    kernels.add_scaled(below + 1, -conjugate(w[j]), v + j, column);
    kernels.add_scaled(below + 1, -conjugate(v[j]), w + j, column);
    t.diagonal[j] = std::real(std::exchange(column[0], T{}));
    taus[j] = T{};
    if (below == 0) break;

    const auto [tau, beta] = make_reflector(kernels, below, column + 1, column + 1);
    t.off_diagonal[j] = beta;
    taus[j] = tau;
    std::copy_n(column, below + 1, x + j);
    update_and_multiply(context, a, j + 1, {.v = v, .w = w, .x = x}, sums.view());
    std::copy_n(sums.data() + j + 1, below, w + j + 1);
    complete_update(kernels, below, {x + j + 1, tau}, w + j + 1);
    std::swap(v, x);
  }
  return t;
}

/// The Tᴴ for which H₀ H₁ … = I − V T Vᴴ. `scratch` holds two tiles.
template <Scalar T>
void form_factor(const Kernels<T>& kernels, ConstMatrixView<T> v_adjoint, const T* taus,
                 MatrixView<T> t_adjoint, T* scratch) {
  const Index count = v_adjoint.rows;
  const MatrixView<T> gram = packed_view(scratch, count, count);
  const MatrixView<T> t = packed_view(scratch + count * count, count, count);
  multiply_by_strip(kernels, gram, v_adjoint, v_adjoint, Op::Adjoint, Accumulate::Assign);
  for (Index j = 0; j < count; ++j) {
    kernels.multiply_vector(t.column(j), t.columns({0, j}), gram.column(j));
    kernels.scale(count, -taus[j], t.column(j), t.column(j));
    t(j, j) = taus[j];
  }
  copy_adjoint(t, t_adjoint);
}

}  // namespace

template <Scalar T>
TridiagonalReduction<T> reduce_to_tridiagonal(const Context& context, TiledMatrix<T> a,
                                              bool keeps_q) {
  const Team& team = context.team;
  const BlockColumns<T> lower(a.order());
  team.for_each(a.tiles(), [&](Index i, int /*slot*/) {
    lower.pair_with_strip(a, i, [](auto row, auto column) { copy_adjoint(row, column); });
  });
  for (Index k = 0; k < lower.blocks(); ++k) lower.clear_margins(k);

  const Buffer<T> taus(a.order());
  TridiagonalReduction<T> result{reduce(context, lower, a.order(), taus.data()), std::nullopt};
  if (!keeps_q) return result;

  const auto& q = result.q.emplace(std::move(a), BlockReflectors<T>::Extent::Strip);
  const TiledMatrix<T>& strips = q.storage();
  const Buffer<T> scratch(2 * strips.tile_size() * strips.tile_size(), team.size());
  team.for_each(strips.tiles(), [&](Index i, int slot) {
    set_zero(strips.tile(i, i));
    lower.pair_with_strip(strips, i, [](auto row, auto column) { copy_adjoint(column, row); });
    form_factor(context.kernels<T>(), q.v_adjoint(i), taus.data() + strips.span(i).begin,
                q.t_adjoint(i), scratch.column(slot));
  });
  return result;
}

#define INSTANTIATE(T) \
  template TridiagonalReduction<T> reduce_to_tridiagonal(const Context&, TiledMatrix<T>, bool);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
