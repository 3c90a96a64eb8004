#include "dense/merge_vectors.hpp"

#include "dense/cauchy_matrix.hpp"
#include "dense/stripes.hpp"

namespace eigenkit {
namespace {

/// Rows or columns that go through X together: whole register tiles of every kernel.
template <RealScalar R>
constexpr Index kStripe = 384 / sizeof(R);
/// Scalars that one task copies.
constexpr Index kCopyGrain = 1 << 15;

/// The roots or deflated poles that have these places.
template <class Item>
std::span<const Item> at_places(const std::vector<Item>& items, Range places) {
  const auto from = [&](Index place) {
    return std::partition_point(items.begin(), items.end(),
                                [&](const Item& item) { return item.place < place; });
  };
  return {from(places.begin), from(places.end)};
}

/// The rows of one half have entries only for its own sources, and for those that a rotation has
/// mixed with them. Each of these gets a slot in a stripe: first the poles, ascending.
template <RealScalar R>
struct HalfLayout {
  static constexpr Index kZero = -1;

  std::vector<Index> slots;
  Index slot_count = 0;
  /// The sources of the other half that have a slot.
  std::vector<Index> guests;
  std::vector<R> poles;
  std::vector<R> weights;

  HalfLayout(const Merge<R>& merge, Index order, Range own) : slots(order, kZero) {
    std::vector<char> is_reached(order);
    std::fill_n(is_reached.begin() + own.begin, own.size(), true);
    for (const auto& rotation : merge.rotations) {
      if (is_reached[rotation.first] == is_reached[rotation.second]) continue;
      guests.push_back(is_reached[rotation.first] ? rotation.second : rotation.first);
      is_reached[guests.back()] = true;
    }
    poles.reserve(merge.poles.size());
    weights.reserve(merge.poles.size());
    for (std::size_t i = 0; i < merge.poles.size(); ++i) {
      if (!is_reached[merge.sources[i]]) continue;
      slots[merge.sources[i]] = slot_count++;
      poles.push_back(merge.poles[i]);
      weights.push_back(merge.weights[i]);
    }
    for (const auto& deflated : merge.deflated) {
      if (is_reached[deflated.source]) slots[deflated.source] = slot_count++;
    }
  }
};

/// z = half × the rows `own` and columns `places` of X, a stripe of rows at a time.
template <RealScalar R>
void multiply_half(const Context& context, const Merge<R>& merge, MatrixView<R> half, Range own,
                   Range places, MatrixView<R> z) {
  const HalfLayout<R> layout(merge, std::ssize(merge.roots) + std::ssize(merge.deflated), own);
  const auto roots = at_places(merge.roots, places);
  const CauchyMatrix<R> x(context, layout.poles, layout.weights, roots);
  const Index width = layout.slot_count + x.scratch_columns();
  const Index lanes = context.kernels<R>().lanes;
  const Buffer<R> buffers(kStripe<R> * width, context.team.size());

  context.team.for_each(ceil_div(z.rows, kStripe<R>), [&](Index index, int slot) {
    context.monitor.checkpoint();
    const Range rows{index * kStripe<R>, std::min((index + 1) * kStripe<R>, z.rows)};
    const MatrixView<R> stripe = buffers.piece(slot, round_up(rows.size(), lanes), width);
    const auto source = [&](Index i) { return stripe.column(layout.slots[i]); };
    const auto target = [&](Index place) { return z.column(place - places.begin) + rows.begin; };

    if (rows.size() < stripe.rows) set_zero(stripe.columns({0, layout.slot_count}));
    for (Index j = 0; j < half.cols; ++j) {
      std::copy_n(half.column(j) + rows.begin, rows.size(), source(own.begin + j));
    }
    for (const Index guest : layout.guests) std::fill_n(source(guest), stripe.rows, R{});
    for (const auto& rotation : merge.rotations) {
      if (layout.slots[rotation.first] == layout.kZero) continue;
      rotation.apply(rows.size(), source(rotation.first), source(rotation.second));
    }
    for (const auto& deflated : at_places(merge.deflated, places)) {
      if (layout.slots[deflated.source] == layout.kZero) {
        std::fill_n(target(deflated.place), rows.size(), R{});
      } else {
        std::copy_n(source(deflated.source), rows.size(), target(deflated.place));
      }
    }
    x.multiply(stripe, stripe.columns_from(layout.slot_count), [&](Range range, auto columns) {
      for (Index j = 0; j < range.size(); ++j) {
        std::copy_n(columns.column(j), rows.size(), target(roots[range.begin + j].place));
      }
    });
  });
}

/// Undoes the rotations on a matrix that has a column for each source.
template <RealScalar R>
void undo_rotations(const Merge<R>& merge, MatrixView<R> s) {
  for (auto rotation = merge.rotations.rbegin(); rotation != merge.rotations.rend(); ++rotation) {
    rotation->inverse().apply(s.rows, s.column(rotation->first), s.column(rotation->second));
  }
}

}  // namespace

template <RealScalar R>
void multiply_by_merge(const Context& context, const Merge<R>& merge,
                       std::array<MatrixView<R>, 2> halves, Range places, MatrixView<R> z) {
  const Range top{0, halves[0].rows};
  const Range bottom{top.end, z.rows};
  multiply_half(context, merge, halves[0], top, places, z.row_range(top));
  multiply_half(context, merge, halves[1], bottom, places, z.row_range(bottom));
}

template <RealScalar R>
void form_merge_columns(const Context& context, const Merge<R>& merge, Range places,
                        MatrixView<R> z) {
  const Index count = std::ssize(merge.poles);
  const Buffer<R> scratch(count, context.team.size());
  context.team.for_each_range(z.cols, ceil_div(kCopyGrain, z.rows), [&](Range range, int slot) {
    context.monitor.checkpoint();
    R* const on_poles = scratch.column(slot);
    for (Index j = range.begin; j < range.end; ++j) {
      const Range place{places.begin + j, places.begin + j + 1};
      std::fill_n(z.column(j), z.rows, R{});
      for (const auto& deflated : at_places(merge.deflated, place)) z(deflated.source, j) = 1;
      for (const auto& root : at_places(merge.roots, place)) {
        context.secular<R>().vector(count, merge.poles.data(), merge.weights.data(), root.point,
                                    root.scale, on_poles);
        for (Index i = 0; i < count; ++i) z(merge.sources[i], j) = on_poles[i];
      }
      undo_rotations(merge, packed_view(z.column(j), 1, z.rows));
    }
  });
}

template <RealScalar R>
void apply_merge(const Context& context, const Merge<R>& merge, MatrixView<R> z) {
  const CauchyMatrix<R> x(context, merge.poles, merge.weights, merge.roots);
  const Index count = std::ssize(merge.roots);
  for_each_stripe(context, z, kStripe<R>, [&](MatrixView<R> stripe, const auto& /*advance*/) {
    context.monitor.checkpoint();
    // The roots' columns, the deflated ones, the product's, and scratch.
    const Buffer<R> buffer(stripe.rows, z.rows + count + x.scratch_columns());
    const auto move = [&](const R* from, R* to) { std::copy_n(from, stripe.rows, to); };
    Index next = 0;
    for (const auto& root : merge.roots) move(stripe.column(root.place), buffer.column(next++));
    for (const auto& item : merge.deflated) move(stripe.column(item.place), buffer.column(next++));

    const MatrixView<R> product = buffer.view().columns({z.rows, z.rows + count});
    x.multiply_transposed(buffer.view(), buffer.view().columns_from(z.rows + count), product);
    next = count;
    for (const auto& item : merge.deflated) move(buffer.column(next++), stripe.column(item.source));
    for (Index i = 0; i < count; ++i) move(product.column(i), stripe.column(merge.sources[i]));
    undo_rotations(merge, stripe);
  });
}

#define INSTANTIATE(R)                                                                           \
  template void multiply_by_merge(const Context&, const Merge<R>&, std::array<MatrixView<R>, 2>, \
                                  Range, MatrixView<R>);                                         \
  template void form_merge_columns(const Context&, const Merge<R>&, Range, MatrixView<R>);       \
  template void apply_merge(const Context&, const Merge<R>&, MatrixView<R>);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE)

}  // namespace eigenkit
