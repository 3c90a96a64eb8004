#include "dense/merge_vectors.hpp"

#include "blas/blas.hpp"

namespace eigenkit {
namespace {

/// Columns of X generated for one product: enough to hide the cost of packing the other operand.
constexpr Index kPanelWidth = 256;
/// Scalars that one task copies.
constexpr Index kCopyGrain = 1 << 15;

/// Narrower panels for many threads, whose scratch together stays a fraction of the matrix.
Index panel_width(const Context& context, Index count) {
  return std::clamp<Index>(ceil_div(count, context.team.size()), 32, kPanelWidth);
}

template <class Work>
void for_each_column(const Context& context, Index columns, Index height, const Work& work) {
  const Index grain = ceil_div(kCopyGrain, std::max<Index>(height, 1));
  context.team.for_each_range(columns, grain, [&](Range range, int slot) {
    for (Index j = range.begin; j < range.end; ++j) work(j, slot);
  });
}

/// The poles ordered by where their columns of q are nonzero: the top half, both, the bottom half.
template <RealScalar R>
struct PolesByHalf {
  std::vector<R> poles;
  std::vector<R> weights;
  std::vector<Index> sources;
  /// Those that reach into each half.
  std::array<Range, 2> reach;

  PolesByHalf(const Merge<R>& merge, Index order, Index split) {
    enum Half : std::uint8_t { Top, Both, Bottom };
    std::vector<Half> half(order, Bottom);
    std::fill_n(half.begin(), split, Top);
    for (const auto& rotation : merge.rotations) {
      if (half[rotation.first] != half[rotation.second]) half[rotation.second] = Both;
    }
    const Index count = std::ssize(merge.poles);
    poles.reserve(count);
    weights.reserve(count);
    sources.reserve(count);
    std::array<Index, 3> ends{};
    for (const Half kind : {Top, Both, Bottom}) {
      for (Index i = 0; i < count; ++i) {
        if (half[merge.sources[i]] != kind) continue;
        poles.push_back(merge.poles[i]);
        weights.push_back(merge.weights[i]);
        sources.push_back(merge.sources[i]);
      }
      ends[kind] = std::ssize(sources);
    }
    reach = {Range{0, ends[Both]}, Range{ends[Top], count}};
  }
};

/// Zeroes the off-diagonal blocks of `q`, then applies the rotations to its columns.
template <RealScalar R>
void rotate_columns(const Context& context, const Merge<R>& merge, MatrixView<R> q, Index split) {
  for_each_column(context, q.cols, q.rows, [&](Index j, int /*slot*/) {
    set_zero(q.columns({j, j + 1}).row_range(j < split ? Range{split, q.rows} : Range{0, split}));
  });
  if (merge.rotations.empty()) return;
  context.team.for_each_range(q.rows, 1024, [&](Range rows, int /*slot*/) {
    for (const auto rotation : merge.rotations) {
      R* const x = q.column(rotation.first);
      R* const y = q.column(rotation.second);
      for (Index i = rows.begin; i < rows.end; ++i) rotation.apply(x[i], y[i]);
    }
  });
}

/// Completes a column of X z, given the entries on the poles; the deflated ones are already set.
template <RealScalar R>
void finish_column(const Merge<R>& merge, const R* on_poles, R* column) {
  for (Index i = 0; i < std::ssize(merge.sources); ++i) column[merge.sources[i]] = on_poles[i];
  for (auto rotation = merge.rotations.rbegin(); rotation != merge.rotations.rend(); ++rotation) {
    rotation->undo(column[rotation->first], column[rotation->second]);
  }
}

}  // namespace

template <RealScalar R>
void multiply_by_merge(const Context& context, const Merge<R>& merge, MatrixView<R> q, Index split,
                       R* workspace) {
  const Index order = q.rows;
  const Index count = std::ssize(merge.poles);
  const Index deflated = order - count;
  const PolesByHalf<R> sorted(merge, order, split);
  const std::array halves{Range{0, split}, Range{split, order}};
  rotate_columns(context, merge, q, split);

  // Set every column aside, those of the poles without their zero halves.
  const MatrixView<R> top = packed_view(workspace, split, sorted.reach[0].size());
  const MatrixView<R> bottom =
      packed_view(top.column(top.cols), order - split, sorted.reach[1].size());
  const MatrixView<R> kept = packed_view(bottom.column(bottom.cols), order, deflated);
  const std::array packed{top, bottom};
  for_each_column(context, order, order, [&](Index j, int /*slot*/) {
    if (j >= count) {
      std::copy_n(q.column(merge.deflated[j - count].source), order, kept.column(j - count));
    }
    for (std::size_t h = 0; h < 2; ++h) {
      if (!sorted.reach[h].contains(j)) continue;
      std::copy_n(q.column(sorted.sources[j]) + halves[h].begin, halves[h].size(),
                  packed[h].column(j - sorted.reach[h].begin));
    }
  });
  for_each_column(context, deflated, order, [&](Index j, int /*slot*/) {
    std::copy_n(kept.column(j), order, q.column(merge.deflated[j].place));
  });

  // One half at a time, so that a thread's scratch is a panel of half the height twice.
  const Index width = panel_width(context, count);
  const Index height = order - split + 1;
  const Buffer<R> panels(std::max(top.cols, bottom.cols) * width, context.team.size());
  const Buffer<R> products(height * width, context.team.size());
  for (std::size_t h = 0; h < 2; ++h) {
    const Range reach = sorted.reach[h];
    context.team.for_each_range(count, width, [&](Range roots, int slot) {
      context.monitor.checkpoint();
      const MatrixView<R> panel = panels.piece(slot, reach.size(), roots.size());
      const MatrixView<R> product = products.piece(slot, halves[h].size(), roots.size());
      for (Index j = 0; j < roots.size(); ++j) {
        const auto& root = merge.roots[roots.begin + j];
        context.secular<R>().vector(reach.size(), sorted.poles.data() + reach.begin,
                                    sorted.weights.data() + reach.begin, root.point, root.scale,
                                    panel.column(j));
      }
      blas::multiply(packed[h], panel, R{0}, product);
      for (Index j = 0; j < roots.size(); ++j) {
        std::copy_n(product.column(j), product.rows,
                    q.column(merge.roots[roots.begin + j].place) + halves[h].begin);
      }
    });
  }
}

template <RealScalar R>
void form_merge_columns(const Context& context, const Merge<R>& merge, Range places,
                        MatrixView<R> z) {
  const Index count = std::ssize(merge.poles);
  const Buffer<R> scratch(count, context.team.size());
  const auto at_or_after = [](const auto& items, Index place) {
    return std::partition_point(items.begin(), items.end(),
                                [&](const auto& item) { return item.place < place; });
  };
  for_each_column(context, z.cols, z.rows, [&](Index j, int slot) {
    const Index place = places.begin + j;
    R* const on_poles = scratch.column(slot);
    std::fill_n(z.column(j), z.rows, R{});
    const auto root = at_or_after(merge.roots, place);
    if (root != merge.roots.end() && root->place == place) {
      context.secular<R>().vector(count, merge.poles.data(), merge.weights.data(), root->point,
                                  root->scale, on_poles);
    } else {
      std::fill_n(on_poles, count, R{});
      z(at_or_after(merge.deflated, place)->source, j) = 1;
    }
    finish_column(merge, on_poles, z.column(j));
  });
}

template <RealScalar R>
void apply_merge(const Context& context, const Merge<R>& merge, MatrixView<R> z) {
  // Deflation further up leaves many rows of z zero, and their roots can be skipped.
  std::vector<typename Merge<R>::Root> roots;
  std::copy_if(merge.roots.begin(), merge.roots.end(), std::back_inserter(roots), [&](auto root) {
    for (Index j = 0; j < z.cols; ++j) {
      if (z(root.place, j) != 0) return true;
    }
    return false;
  });
  const Index count = std::ssize(merge.poles);
  const Index used = std::ssize(roots);
  const Buffer<R> on_roots(used, z.cols);
  const Buffer<R> on_poles(count, z.cols);
  for_each_column(context, z.cols, used, [&](Index j, int /*slot*/) {
    for (Index i = 0; i < used; ++i) on_roots.column(j)[i] = z(roots[i].place, j);
  });

  const Index height = panel_width(context, count);
  const Buffer<R> panels(height * used, context.team.size());
  context.team.for_each_range(count, height, [&](Range rows, int slot) {
    context.monitor.checkpoint();
    const MatrixView<R> panel = panels.piece(slot, rows.size(), used);
    for (Index j = 0; j < used; ++j) {
      context.secular<R>().vector(rows.size(), &merge.poles[rows.begin], &merge.weights[rows.begin],
                                  roots[j].point, roots[j].scale, panel.column(j));
    }
    blas::multiply(panel, on_roots.view(), R{0}, on_poles.view().row_range(rows));
  });

  const Buffer<R> originals(z.rows, context.team.size());
  for_each_column(context, z.cols, z.rows, [&](Index j, int slot) {
    R* const original = originals.column(slot);
    std::copy_n(z.column(j), z.rows, original);
    for (const auto& deflated : merge.deflated) z(deflated.source, j) = original[deflated.place];
    finish_column(merge, on_poles.column(j), z.column(j));
  });
}

#define INSTANTIATE(R)                                                                        \
  template void multiply_by_merge(const Context&, const Merge<R>&, MatrixView<R>, Index, R*); \
  template void form_merge_columns(const Context&, const Merge<R>&, Range, MatrixView<R>);    \
  template void apply_merge(const Context&, const Merge<R>&, MatrixView<R>);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE)

}  // namespace eigenkit
