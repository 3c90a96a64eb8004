#include "dense/merge.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "dense/scaling.hpp"
#include "dense/secular_equation.hpp"

namespace eigenkit {
namespace {

/// Roots in one task: enough to pay for the hand-over even when there are few poles.
constexpr Index kRootsPerTask = 32;

/// Drops the poles whose weight is negligible or can be rotated into a neighbour.
template <RealScalar R>
Merge<R> deflate(std::span<R> d, std::vector<R> z, R rho, Index split, R least_scale) {
  // A change this small is a rounding error. In a graded matrix, one that is small only against the
  // largest entry may be all there is to the values far from that.
  const R floor = std::max(rho, least_scale);
  const auto tolerance = [&](R pole) {
    return kEpsilon<R> * std::min(std::max(std::abs(pole), floor), R{1});
  };
  std::vector<Index> ascending(d.size());
  std::iota(ascending.begin(), ascending.end(), 0);
  std::inplace_merge(ascending.begin(), ascending.begin() + split, ascending.end(),
                     [&](Index i, Index j) { return d[i] < d[j]; });

  Merge<R> merge;
  merge.sources.reserve(d.size());
  for (const Index next : ascending) {
    if (rho * std::abs(z[next]) <= tolerance(d[next])) {
      merge.deflated.push_back({next, 0});
      continue;
    }
    if (!merge.sources.empty()) {
      const Index last = merge.sources.back();
      const R squares = z[last] * z[last] + z[next] * z[next];
      const R gap = d[next] - d[last];
      // Rotating would leave the off-diagonal entry c s gap.
      if (std::abs(gap * z[last] * z[next]) <= tolerance(d[next]) * squares) {
        const R length = std::sqrt(squares);
        const R s = -z[last] / length;
        merge.rotations.push_back({last, next, z[next] / length, s});
        merge.deflated.push_back({last, 0});
        merge.sources.pop_back();
        z[next] = length;
        d[last] += gap * s * s;
        d[next] -= gap * s * s;
      }
    }
    merge.sources.push_back(next);
  }
  merge.poles.reserve(merge.sources.size());
  merge.weights.reserve(merge.sources.size());
  for (const Index source : merge.sources) {
    merge.poles.push_back(d[source]);
    merge.weights.push_back(z[source]);
  }
  return merge;
}

/// Calls `work(j, slot)` for each root or pole.
template <RealScalar R, class Work>
void for_each_root(const Context& context, const Merge<R>& merge, const Work& work) {
  context.team.for_each_range(std::ssize(merge.poles), kRootsPerTask, [&](Range range, int slot) {
    context.monitor.checkpoint();
    for (Index j = range.begin; j < range.end; ++j) work(j, slot);
  });
}

/// Gives each root and deflated pole its place, and leaves the sorted eigenvalues in `values`.
template <RealScalar R>
void assign_places(Merge<R>& merge, std::span<R> values, R unit) {
  const std::vector<R> d(values.begin(), values.end());
  std::sort(merge.deflated.begin(), merge.deflated.end(), [&](const auto& x, const auto& y) {
    return std::pair(d[x.source], x.source) < std::pair(d[y.source], y.source);
  });
  auto root = merge.roots.begin();
  auto deflated = merge.deflated.begin();
  const auto root_value = [&] { return (root->point.origin + root->point.offset) * unit; };
  for (Index place = 0; place < std::ssize(values); ++place) {
    if (deflated == merge.deflated.end() ||
        (root != merge.roots.end() && root_value() < d[deflated->source])) {
      values[place] = root_value();
      (root++)->place = place;
    } else {
      values[place] = d[deflated->source];
      (deflated++)->place = place;
    }
  }
}

/// ρ ẑᵢ² = Πⱼ (λⱼ − dᵢ) / Π_{j≠i} (dⱼ − dᵢ). Each root is paired with the pole beyond it, as seen
/// from dᵢ, so that every factor lies in (0, 1) and no partial product can overflow.
template <RealScalar R>
void recompute_weights(const Context& context, Merge<R>& merge, R rho) {
  const SecularKernels<R>& kernels = context.secular<R>();
  const Index last = std::ssize(merge.poles) - 1;
  std::vector<R> origins(last + 1);
  std::vector<R> offsets(last + 1);
  for (Index j = 0; j <= last; ++j) {
    origins[j] = merge.roots[j].point.origin;
    offsets[j] = merge.roots[j].point.offset;
  }
  const R* const d = merge.poles.data();
  for_each_root(context, merge, [&](Index i, int /*slot*/) {
    const R square = ((origins[last] - d[i]) + offsets[last]) / rho *
                     kernels.product(i, origins.data(), offsets.data(), d, d[i]) *
                     kernels.product(last - i, &origins[i], &offsets[i], d + i + 1, d[i]);
    merge.weights[i] = std::copysign(std::sqrt(square), merge.weights[i]);
  });
}

/// Multiplies the first and last rows by X, and finds each root's `scale` on the way.
template <RealScalar R>
void transform_rows(const Context& context, Merge<R>& merge, Boundary<R> node) {
  const Index count = std::ssize(merge.poles);
  const std::array rows{node.first_row, node.last_row};
  const Buffer<R> scratch(round_up(count, kLineScalars<R>), 2 + context.team.size());
  for (Index r = 0; r < 2; ++r) {
    std::vector<R> row(rows[r].begin(), rows[r].end());
    for (const auto& rotation : merge.rotations) {
      rotation.apply(1, &row[rotation.first], &row[rotation.second]);
    }
    for (const auto& deflated : merge.deflated) rows[r][deflated.place] = row[deflated.source];
    for (Index i = 0; i < count; ++i) scratch.column(r)[i] = row[merge.sources[i]];
  }
  for_each_root(context, merge, [&](Index j, int slot) {
    auto& root = merge.roots[j];
    R* const x = scratch.column(2 + slot);
    root.scale = 1 / std::sqrt(context.secular<R>().vector(count, merge.poles.data(),
                                                           merge.weights.data(), root.point, 1, x));
    for (Index r = 0; r < 2; ++r) {
      rows[r][root.place] = root.scale * context.kernels<R>().dot(count, scratch.column(r), x);
    }
  });
}

}  // namespace

template <RealScalar R>
Merge<R> merge_halves(const Context& context, Boundary<R> node, Index split, R coupling,
                      R least_scale, bool values_only) {
  // z is the last row of the first half beside the first row of the second, as a unit vector.
  constexpr R kHalfRoot = std::numbers::sqrt2_v<R> / 2;
  // A coupling that has lost digits to underflow is dropped.
  R rho = std::isnormal(coupling * kEpsilon<R>) ? 2 * std::abs(coupling) : 0;
  std::vector<R> z(node.values.size());
  for (Index i = 0; i < std::ssize(z); ++i) {
    z[i] = i < split ? kHalfRoot * std::exchange(node.last_row[i], 0)
                     : std::copysign(kHalfRoot, coupling) * std::exchange(node.first_row[i], 0);
  }

  Merge<R> merge = deflate(node.values, std::move(z), rho, split, least_scale);
  // The poles that are left are between about ε ρ and ρ / ε apart, so in units of ρ nothing
  // overflows.
  const R unit = std::ldexp(R{1}, scale_exponent(rho));
  rho /= unit;
  for (R& pole : merge.poles) pole /= unit;
  merge.roots.resize(merge.poles.size());
  for_each_root(context, merge, [&](Index j, int /*slot*/) {
    merge.roots[j].point =
        solve_secular<R>(context.secular<R>(), merge.poles, merge.weights, rho, j);
  });
  assign_places(merge, node.values, unit);
  if (!values_only) {
    recompute_weights(context, merge, rho);
    transform_rows(context, merge, node);
  }
  return merge;
}

#define INSTANTIATE(R) \
  template Merge<R> merge_halves(const Context&, Boundary<R>, Index, R, R, bool);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE)

}  // namespace eigenkit
