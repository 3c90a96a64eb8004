#include "iterative/chase_degrees.hpp"

namespace eigenkit {
namespace {

constexpr double kSingleEpsilon = kEpsilon<float>;
/// What one pass in single precision can take off a residual, at best.
constexpr double kSingleReduction = 1e6;
/// Single precision must resolve the gap below the damped interval to this part.
constexpr double kSingleResolution = 0.02;
/// Values closer than this part of the damped interval are a cluster.
constexpr double kClusterWidth = 1e-6;

class Planner : ChaseState {
 public:
  explicit Planner(const ChaseState& state) : ChaseState(state), first_(pairs.locked) {}

  [[nodiscard]] FilterPass plan() const {
    FilterPass pass{damped, {}, can_use_single()};
    if (pass.is_single && !is_optimizing() && !parameters.ramps_degrees)
      pass.is_single = safe_degree(true) >= static_cast<double>(parameters.degree);
    std::vector<double> degrees = needed_degrees(pass.is_single);

    double limit = safe_degree(pass.is_single);
    if (const double of_locked = safe_degree_beside_locked(pass.is_single); of_locked < limit) {
      pass.deflates =
          !traits.is_squared && 2 * of_locked < std::min(limit, std::ranges::max(degrees));
      pass.is_single = pass.is_single && !pass.deflates;
      if (!pass.deflates) limit = of_locked;
    }
    limit = std::min(limit, static_cast<double>(max_degree));
    for (const double degree : degrees)
      pass.degrees.push_back(
          round_up(static_cast<Index>(std::clamp(std::min(degree, limit), 1.0, kInfinity)), 2));
    return pass;
  }

 private:
  [[nodiscard]] bool is_optimizing() const { return parameters.optimizes_degrees && !blind_lowest; }
  [[nodiscard]] double growth(double x) const { return x < damped.low ? damped.growth(x) : 0; }
  [[nodiscard]] double distance(Index i, Index j) const {
    return std::abs(position(i) - position(j)) / (2 * damped.half_width());
  }

  [[nodiscard]] bool can_use_single() const {
    const double gap = blind_lowest ? damped.half_width() : damped.low - position(last_wanted());
    return traits.has_single && kSingleEpsilon * traits.position(norm) < kSingleResolution * gap;
  }

  /// The filter magnifies the lowest eigenvector in every column, and with it the rounding errors
  /// of the recurrence. They stay below the column's own error up to this degree. A column holds
  /// about as much of that eigenvector, relative to its error, as the lowest Ritz vector lacks.
  [[nodiscard]] double safe_degree(double lowest, double lack, bool is_single) const {
    const double epsilon = is_single ? kSingleEpsilon : traits.epsilon;
    const double gain =
        std::min(1 / (epsilon * std::clamp(lack, epsilon, 1.0)), 10 / traits.epsilon);
    return std::log(gain) / growth(lowest);
  }

  [[nodiscard]] double safe_degree(bool is_single) const {
    if (blind_lowest) return safe_degree(*blind_lowest, 1, is_single);

    const double gap = std::max(damped.low - position(first_), std::numeric_limits<double>::min());
    return safe_degree(position(first_) - residual(first_), residual(first_) / gap, is_single);
  }

  [[nodiscard]] double safe_degree_beside_locked(bool is_single) const {
    if (first_ == 0) return kInfinity;
    const double lowest = *std::min_element(pairs.values.begin(), pairs.values.begin() + first_);
    return safe_degree(traits.position(lowest), 0, is_single);
  }

  /// The degree d for which T_d at the Ritz value is residual / tolerance.
  [[nodiscard]] double needed_degree(Index j, bool is_single) const {
    if (growth(position(j)) == 0) return static_cast<double>(max_degree);
    const double reduction = pairs.residuals[j] / std::max(tolerance(j), traits.epsilon * norm);
    return std::ceil(
        std::acosh(std::clamp(reduction, 1.0, is_single ? kSingleReduction : kInfinity)) /
        growth(position(j)));
  }

  /// A spare vector is there for Rayleigh-Ritz to remove its eigenvector from the wanted ones. They
  /// hold as much of it as the spare lacks, times the gain of the filter, and the removal leaves
  /// that times its residual over the gap. Its own filter need only make up for the product of
  /// these.
  [[nodiscard]] double spare_degree(Index j, double of_wanted) const {
    const double gap = position(j) - position(last_wanted());
    const double lack =
        std::min(residual(j) / std::max(damped.low - position(j), residual(j)), 1.0);
    const double rate = growth(position(j) - residual(j) * residual(j) / damped.half_width());
    const double spared = -std::log(lack * residual(j) / gap) / rate;
    return is_on_track && spared > 0 && distance(j, last_wanted()) >= kClusterWidth
               ? std::max(of_wanted - spared, 0.0)
               : of_wanted;
  }

  [[nodiscard]] std::vector<double> needed_degrees(bool is_single) const {
    std::vector<double> degrees(pairs.active().size(), static_cast<double>(parameters.degree));
    if (!is_optimizing()) return degrees;
    for (Index k = 0; k < wanted; ++k) degrees[k] = needed_degree(first_ + k, is_single);
    if (parameters.is_cluster_aware && traits.is_squared) weigh_clusters(degrees);
    for (Index k = wanted; k < std::ssize(degrees); ++k)
      degrees[k] = spare_degree(first_ + k, degrees[wanted - 1]);
    if (parameters.is_cluster_aware) level_clusters(degrees);
    for (double& degree : degrees) degree += static_cast<double>(parameters.extra_degree);
    return degrees;
  }

  /// Rayleigh-Ritz mixes the vectors of a cluster, so none converges before the others.
  void level_clusters(std::vector<double>& degrees) const {
    for (Index begin = 0, end = 1; begin < std::ssize(degrees); begin = end++) {
      while (end < std::ssize(degrees) && distance(first_ + end - 1, first_ + end) < kClusterWidth)
        ++end;
      std::fill(degrees.begin() + begin, degrees.begin() + end,
                *std::max_element(degrees.begin() + begin, degrees.begin() + end));
    }
  }

  /// ChASE's factors for the pseudo-Hermitian problem, with distances relative to the interval.
  void weigh_clusters(std::vector<double>& degrees) const {
    const auto r = std::span(pairs.residuals).subspan(first_, wanted);
    const double mean = std::accumulate(r.begin(), r.end(), 0.0) / static_cast<double>(wanted);
    const auto weight = [&](Index k) { return std::min(2.5, 1 + std::log1p(r[k] / mean)); };
    std::vector<double> factors(wanted);
    for (Index k = 0; k < wanted; ++k) {
      double density = 0;
      Index neighbours = 0;
      for (Index other = 0; other < wanted; ++other) {
        const double apart = distance(first_ + k, first_ + other);
        if (other == k || apart >= kClusterWidth) continue;
        density += weight(other) / (apart + traits.epsilon);
        ++neighbours;
      }
      const double crowded = neighbours > 2 && r[k] > 2 * mean ? 1.2 : 1;
      const double far = r[k] > 10 * tolerance(first_ + k) ? 1.15 : 1;
      factors[k] = std::clamp(weight(k) * (1 + std::log1p(density / 10)) * crowded * far, 0.5, 3.0);
    }
    for (Index k = 0; k < wanted; ++k) {
      const Index j = first_ + k;
      const bool is_inner = 0 < k && k + 1 < wanted;
      const double factor =
          is_inner ? (factors[k - 1] + 2 * factors[k] + factors[k + 1]) / 4 : factors[k];
      const bool is_stuck = r[k] <= 10 * tolerance(j) &&
                            std::abs(r[k] - earlier_residuals[j]) < earlier_residuals[j] / 10;
      const bool is_low = position(j) < damped.half_width() / 5;
      degrees[k] = std::floor(degrees[k] * factor) + (is_stuck ? 6 : 0) + (is_low ? 2 : 0);
    }
  }

  Index first_;
};

}  // namespace

FilterPass plan_filter(const ChaseState& state) { return Planner(state).plan(); }

}  // namespace eigenkit
