#include "dense/graded.hpp"

#include "dense/bisection.hpp"

namespace eigenkit {
namespace {

/// A row or a value is small below this part of the largest, where it has lost three digits.
constexpr double kSmallPart = 1.0 / 1024;
/// A value within this many rounding errors of its own size is left as it is.
constexpr double kRoundingsAllowed = 256;
/// A count is not to be trusted this near to underflow.
constexpr double kLeastCounted = std::numeric_limits<double>::min() / kEpsilon<double>;

/// How many eigenvalues are at most each x: the pivots of T − x I that are not positive.
template <RealScalar R>
Shifts count_by_sturm(const Tridiagonal<R>& t, const Shifts& x) {
  Shifts counts{};
  Shifts removed{};
  for (Index i = 0; i < t.order(); ++i) {
    const double d = t.diagonal[i];
    const double e = t.off_diagonal[i];
    for (Index k = 0; k < kShiftsAtOnce; ++k) {
      const double exact = d - x[k] - removed[k];
      const double pivot = exact != 0 ? exact : -std::numeric_limits<double>::min();
      counts[k] += pivot < 0 ? 1 : 0;
      removed[k] = e * (e / pivot);
    }
  }
  return counts;
}

/// Calls `work(indices)` on groups of `all`. The last group repeats its last index.
template <class Work>
void for_each_group(const Context& context, const std::vector<Index>& all, const Work& work) {
  context.team.for_each(ceil_div(std::ssize(all), kShiftsAtOnce), [&](Index task, int /*slot*/) {
    context.monitor.checkpoint();
    std::array<Index, kShiftsAtOnce> indices{};
    for (Index k = 0; k < kShiftsAtOnce; ++k)
      indices[k] = all[std::min(task * kShiftsAtOnce + k, std::ssize(all) - 1)];
    work(indices);
  });
}

}  // namespace

template <RealScalar R>
R least_scale_of(const std::vector<R>& sizes) {
  R least = std::numeric_limits<R>::max();
  R most = 0;
  for (const R size : sizes) {
    if (size != 0) least = std::min(least, std::abs(size));
    most = std::max(most, std::abs(size));
  }
  return least < kSmallPart * most ? least / most : 1;
}

template <RealScalar R>
bool is_graded(const Tridiagonal<R>& t) {
  if (t.least_scale == 1) return false;
  std::vector<R> sizes(t.order());
  std::ranges::transform(t.diagonal, t.off_diagonal, sizes.begin(),
                         [](R d, R e) { return std::max(std::abs(d), std::abs(e)); });
  return least_scale_of(sizes) < 1;
}

template <RealScalar R>
void refine_small_values(const Context& context, const Tridiagonal<R>& t, std::vector<R>& values) {
  std::vector<Index> suspects;
  for (Index j = 0; j < t.order(); ++j) {
    if (std::abs(values[j]) < kSmallPart) suspects.push_back(j);
  }
  const double noise = std::max(kLeastCounted, double{kEpsilon<R>} * t.least_scale);
  std::vector<std::uint8_t> is_right(values.size());
  for_each_group(context, suspects, [&](const auto& indices) {
    const auto count_beside = [&](double side) {
      Shifts x{};
      std::ranges::transform(indices, x.begin(), [&](Index j) {
        return values[j] + side * (kRoundingsAllowed * kEpsilon<R> * std::abs(values[j]) + noise);
      });
      return count_by_sturm(t, x);
    };
    const Shifts below = count_beside(-1);
    const Shifts above = count_beside(1);
    for (Index k = 0; k < kShiftsAtOnce; ++k) {
      const auto index = static_cast<double>(indices[k]);
      is_right[indices[k]] = below[k] <= index && index < above[k];
    }
  });

  std::erase_if(suspects, [&](Index j) { return is_right[j] != 0; });
  for_each_group(context, suspects, [&](const auto& indices) {
    Shifts wanted{};
    std::ranges::transform(indices, wanted.begin(), [](Index j) { return static_cast<double>(j); });
    const Shifts found = bisect_spectrum(context.monitor, wanted,
                                         [&](const Shifts& x) { return count_by_sturm(t, x); });
    for (Index k = 0; k < kShiftsAtOnce; ++k)
      values[indices[k]] = std::abs(found[k]) < kLeastCounted ? 0 : static_cast<R>(found[k]);
  });
  std::ranges::sort(values);
}

#define INSTANTIATE(R)                              \
  template R least_scale_of(const std::vector<R>&); \
  template bool is_graded(const Tridiagonal<R>&);   \
  template void refine_small_values(const Context&, const Tridiagonal<R>&, std::vector<R>&);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE)

}  // namespace eigenkit
