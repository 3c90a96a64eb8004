// Each iteration models the secular function f by the two poles next to the root,
//
//     f(t) ≈ c − s/t + S/(gap − t),
//
// matching its value and the slopes of the sums on either side, and moves to the model's root. Here
// t is the offset from the nearer pole, which is all that is ever stored of the root. The signs of
// f keep a bracket, and bisection takes over when the model strays or stalls, so clustered poles
// cannot make it fail.
#include "dense/secular_equation.hpp"

#include <cmath>

#include "core/error.hpp"

namespace eigenkit {
namespace {

/// The model needs about three; past this many, every other step bisects.
constexpr int kPatientIterations = 12;
/// Far more than bisection alone needs, geometric and then arithmetic, in double precision.
constexpr int kMaxIterations = 400;

template <RealScalar R>
struct Model {
  R constant;
  R near_weight;
  R far_weight;
  R gap;  // The far pole less the near one.

  /// The roots solve c t² − b t + s gap = 0; each branch takes the form that does not cancel.
  [[nodiscard]] R root(bool is_between_poles) const {
    const R b = constant * gap + near_weight + far_weight;
    const R skew = constant * gap - near_weight + far_weight;
    const R radical = std::sqrt(skew * skew + 4 * near_weight * far_weight);
    const R signed_radical = is_between_poles ? radical : -radical;
    return b * signed_radical > 0 ? 2 * near_weight * gap / (b + signed_radical)
                                  : (b - signed_radical) / (2 * constant);
  }
};

/// A point inside a bracket whose ends have one sign, halving its exponent range if that is wide.
template <RealScalar R>
R bisect(R low, R high) {
  const R small = std::min(std::abs(low), std::abs(high));
  const R large = std::max(std::abs(low), std::abs(high));
  if (large < 4 * small) return (low + high) / 2;
  return std::copysign(small > 0 ? std::sqrt(small) * std::sqrt(large) : large / 64, low + high);
}

}  // namespace

template <RealScalar R>
SecularPoint<R> solve_secular(const SecularKernels<R>& kernels, std::span<const R> d,
                              std::span<const R> z, R rho, Index j) {
  const Index count = std::ssize(d);
  if (count == 1) return {d[0], rho * z[0] * z[0]};

  // The model's poles are d[split − 1] and d[split]. The last root lies beyond both, within ρ.
  const bool is_last = j == count - 1;
  const Index split = is_last ? j : j + 1;
  const R width = is_last ? 2 * rho : d[j + 1] - d[j];
  bool is_origin_left = !is_last;
  SecularPoint<R> lambda{d[j], is_last ? rho / 2 : width / 2};
  R low = 0;
  R high = width;

  for (int iteration = 0; iteration < kMaxIterations; ++iteration) {
    const SecularSum<R> left = kernels.sum(split, d.data(), z.data(), lambda);
    const SecularSum<R> right = kernels.sum(count - split, &d[split], &z[split], lambda);
    const R f = 1 / rho + left.value + right.value;
    if (iteration == 0 && !is_last && f < 0) {  // The root is nearer the right pole.
      is_origin_left = false;
      lambda = {d[j + 1], -width / 2};
      high = 0;
    }
    const R t = lambda.offset;
    const R noise = 1 / rho + std::abs(left.value) + std::abs(right.value);
    if (std::abs(f) <= kEpsilon<R> * (2 * noise + std::abs(t) * (left.slope + right.slope))) {
      return lambda;
    }
    (f < 0 ? low : high) = t;
    if (high - low <= 2 * kEpsilon<R> * std::abs(t)) return lambda;

    const Index near = is_origin_left ? split - 1 : split;
    const Index far = is_origin_left ? split : split - 1;
    const R gap = d[far] - d[near];
    // From so far away the slopes say little, so the first model keeps the poles' own weights.
    const bool is_first = iteration == 0;
    const R near_slope = is_origin_left ? left.slope : right.slope;
    const R far_slope = is_origin_left ? right.slope : left.slope;
    const R near_weight = is_first ? z[near] * z[near] : near_slope * t * t;
    const R far_weight = is_first ? z[far] * z[far] : far_slope * (gap - t) * (gap - t);
    const Model<R> model{f + near_weight / t - far_weight / (gap - t), near_weight, far_weight,
                         gap};

    const R next = model.root(!is_last);
    if (!is_first && std::abs(next - t) <= 2 * kEpsilon<R> * std::abs(t)) return lambda;
    const bool has_stalled = iteration >= kPatientIterations && iteration % 2 == 0;
    lambda.offset = low < next && next < high && !has_stalled ? next : bisect(low, high);
  }
  throw Error(ErrorCode::NotConverged, "the secular equation did not converge");
}

#define INSTANTIATE(R)                                                                 \
  template SecularPoint<R> solve_secular(const SecularKernels<R>&, std::span<const R>, \
                                         std::span<const R>, R, Index);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE)

}  // namespace eigenkit
