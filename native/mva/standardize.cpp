#include "mva/standardize.hpp"

#include <ranges>

#include "dense/scaling.hpp"

namespace eigenkit::mva {
namespace {

/// A channel is constant but for rounding if its deviation is within this many ε of its mean, which
/// is what a short calculation leaves behind,
constexpr double kRoundingDeviation = 2;
/// and if no entry stands out by this many, as a rare event among many samples would.
constexpr double kRoundingSpread = 16;

}  // namespace

std::vector<double> Standardized::mean() const {
  std::vector<double> mean(summary.mean.size());
  for (Index j = 0; j < std::ssize(mean); ++j)
    mean[j] =
        (summary.mean[j] - affine.shift[j] + (summary.rest[j] - affine.rest[j])) * affine.factor[j];
  return mean;
}

bool Standardized::is_graded() const {
  constexpr double kSmallSpread = 1e-3;  // The largest entry is near one.
  for (Index j = 0; j < std::ssize(summary.spread); ++j) {
    const double spread = summary.spread[j] * affine.factor[j];
    if (0 < spread && spread < kSmallSpread) return true;
  }
  return false;
}

double unit_factor(double size) {
  constexpr int kLeastExponent = std::numeric_limits<double>::min_exponent;
  return std::ldexp(1.0, -std::max(scale_exponent(size), kLeastExponent));
}

Standardized standardize(const Summary& summary, Index samples, double resolution,
                         const Standardization& wanted, const SquareSums& squares) {
  const Index d = std::ssize(summary.mean);
  Standardized result{Affine::identity(d), 0, summary, {}, {}};
  auto& [shift, rest, factor] = result.affine;
  std::vector<double> reach = summary.spread;
  for (Index j = 0; j < d; ++j) {
    if (wanted.centers) std::tie(shift[j], rest[j]) = std::pair(summary.mean[j], summary.rest[j]);
    reach[j] += std::abs(summary.mean[j] - shift[j]);
    factor[j] = unit_factor(reach[j]);
  }

  const auto ulp = [&](Index j) { return resolution * std::abs(summary.mean[j]); };
  const auto barely_varies = [&](Index j) {
    return wanted.centers && 0 < reach[j] && reach[j] <= kRoundingSpread * ulp(j);
  };
  std::vector<double> deviations;
  if (wanted.scales || std::ranges::any_of(std::views::iota(Index{0}, d), barely_varies))
    deviations = squares(result.affine);
  for (double& each : deviations) each = std::sqrt(each / static_cast<double>(samples - 1));
  std::vector<bool> is_noise(d);
  for (Index j = 0; j < d; ++j)
    is_noise[j] = barely_varies(j) && deviations[j] <= kRoundingDeviation * ulp(j) * factor[j];

  // From here on, a channel is (x − shift) factor 2^power, where the first two are near one.
  std::vector<int> power(d);
  if (wanted.scales) {
    result.scale.assign(d, 1);
    for (Index j = 0; j < d; ++j) {
      if (is_noise[j]) reach[j] = 0;
      if (reach[j] == 0) continue;
      result.scale[j] = deviations[j] / factor[j];
      factor[j] *= std::frexp(1 / deviations[j], &power[j]);
    }
  } else {
    for (Index j = 0; j < d; ++j) power[j] = -std::ilogb(factor[j]);
  }

  std::optional<int> highest;
  for (Index j = 0; j < d; ++j) {
    int more = 0;
    if (!wanted.weights.empty()) factor[j] *= std::frexp(wanted.weights[j], &more);
    power[j] += more;
    if (reach[j] == 0) factor[j] = 0;
    if (factor[j] == 0) continue;
    highest = std::max(highest.value_or(power[j]), power[j]);
    ++result.most_rank;
  }
  result.exponent = highest.value_or(0);
  result.most_rank = std::min(result.most_rank, samples - (wanted.centers ? 1 : 0));
  for (Index j = 0; j < d; ++j) {
    factor[j] = std::ldexp(factor[j], power[j] - result.exponent);
    const double magnitude = std::abs(summary.mean[j] * factor[j]) + summary.spread[j] * factor[j];
    result.noise.push_back(magnitude * resolution * (is_noise[j] ? 2 * kRoundingDeviation : 0.5));
  }
  return result;
}

Standardized standardize(const Context& context, Samples& samples, const Standardization& wanted) {
  return standardize(context.monitor.phase("mean", [&] { return samples.summarize(context); }),
                     samples.count(), samples.resolution(), wanted, [&](const Affine& affine) {
                       return context.monitor.phase(
                           "deviations", [&] { return samples.squares(context, affine); });
                     });
}

}  // namespace eigenkit::mva
