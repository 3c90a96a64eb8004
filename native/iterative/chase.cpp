#include "iterative/chase.hpp"

#include "iterative/chase_degrees.hpp"
#include "iterative/chase_interval.hpp"

namespace eigenkit {
namespace {

/// With `ramps_degrees`, a pass may be this much longer than the last.
constexpr double kDegreeRamp = 2.5;
/// Ramping degrees give up if this many passes at their limit have not gained a digit.
constexpr Index kPassesForADigit = 8;
/// How far rounding to single precision may move an eigenvalue, relative to the norm.
constexpr double kSingleBlur = 16 * kEpsilon<float>;
/// The most Lanczos steps spent on asking whether a warm start has lacked an eigenvector.
constexpr Index kMostProbeSteps = 4000;
/// A residual within this many roundings of the norm may be as small as it can get.
constexpr double kRoundingLevel = 50;
/// `eigsh` aims low, and so may take pairs that are within this factor of the tolerance.
constexpr double kNearlyConverged = 4;

class Chase : ChaseState {
 public:
  Chase(ChaseSteps& steps, const ChaseParameters& given, Monitor& monitor)
      : ChaseState{given, steps.traits()}, steps_(steps), monitor_(monitor) {
    traits.has_single = traits.has_single && parameters.mixes_precision;
    pairs.values.resize(parameters.nev + parameters.nex);
    pairs.residuals.resize(pairs.size());
    earlier_residuals.assign(pairs.size(), kInfinity);
    max_degree = parameters.ramps_degrees ? parameters.degree : parameters.max_degree;
  }

  ChaseOutcome run() {
    const bool is_warm = start(true);
    if (converge() && is_warm && !holds_the_lowest()) {
      start(false);
      converge();
    }
    outcome_.norm = norm;
    outcome_.pairs = std::move(pairs);
    return std::move(outcome_);
  }

 private:
  /// Leaves the pairs in ascending order. True if a caller may take them for converged.
  bool converge() {
    // Random vectors can meet a loose tolerance, if few eigenvalues stand out from the rest.
    const double margin = tolerance(0) + (traits.has_single ? kSingleBlur * norm : 0);
    if (blind_lowest &&
        *blind_lowest < traits.position(std::max(pairs.values[0] - margin,
                                                 traits.is_squared ? 0 : -kInfinity))) {
      wanted = parameters.nev;
    } else {
      lock();
    }
    while (wanted > 0 && !has_given_up()) iterate();
    outcome_.is_converged = wanted == 0;
    outcome_.is_at_floor = is_at_floor();
    const bool is_near = worst_residual() <= kNearlyConverged * tolerance(parameters.nev - 1);
    reorder(by_merit(End::Smallest, pairs.values));
    return is_near || outcome_.is_at_floor;
  }

  /// Since the block was last filled.
  [[nodiscard]] Index passes() const { return std::ssize(outcome_.history) - first_pass_; }

  [[nodiscard]] double worst_residual() const {
    const auto first = pairs.residuals.begin() + pairs.locked;
    return wanted > 0 ? *std::max_element(first, first + wanted) : 0;
  }

  [[nodiscard]] bool has_given_up() const {
    return passes() >= parameters.max_iterations ||
           static_cast<double>(outcome_.filtered) + work_left() > parameters.max_filtered ||
           is_at_floor() || is_hopeless();
  }

  [[nodiscard]] bool is_hopeless() const {
    if (!parameters.ramps_degrees || passes() <= kPassesForADigit) return false;
    const ChaseIteration& earlier = outcome_.history.rbegin()[kPassesForADigit];
    return earlier.max_degree >= parameters.max_degree && earlier.locked >= pairs.locked &&
           10 * worst_residual() > earlier.max_residual;
  }

  [[nodiscard]] bool is_near_floor() const {
    const double level =
        parameters.is_inexact ? std::cbrt(traits.epsilon) : kRoundingLevel * traits.epsilon;
    return worst_residual() <= level * norm;
  }
  [[nodiscard]] bool is_at_floor() const { return stalls_ >= 3 && is_near_floor(); }

  /// The vectors still to be filtered if the edge stays where it is, which is to hope for the best.
  [[nodiscard]] double work_left() const {
    constexpr Index kPassesToSettle = 3;
    if (passes() < kPassesToSettle || damped.low <= position(last_wanted())) return 0;
    const double reduction = std::max(worst_residual() / tolerance(pairs.locked), 1.0);
    return std::log(reduction) / damped.growth(position(last_wanted())) *
           static_cast<double>(pairs.active().size());
  }

  QrForm extract() {
    const QrForm form = steps_.orthonormalize(pairs.locked);
    monitor_.phase("rayleigh-ritz", [&] { steps_.rayleigh_ritz(pairs); });
    monitor_.phase("residuals", [&] { steps_.residuals(pairs); });
    // A Ritz value is a lower bound on the norm; that of an oblique projection, only if it is
    // accurate.
    for (Index j = pairs.locked; j < pairs.size(); ++j)
      norm = std::max(norm,
                      std::abs(pairs.values[j]) - (traits.is_squared ? 2 * pairs.residuals[j] : 0));
    return form;
  }

  SpectrumSample sample(const SamplePlan& plan, Index deflated, bool is_single) {
    SpectrumSample found =
        monitor_.phase("lanczos", [&] { return steps_.lanczos(plan, deflated, is_single); });
    if (plan.steps == 0) return found;
    outcome_.lanczos_runs = plan.runs;
    outcome_.lanczos_steps = found.steps;
    norm = std::max(norm, traits.is_squared ? std::sqrt(found.norm()) : found.norm());
    if (found.nodes.empty()) return found;

    const double high = found.bounds.high + (is_single ? kSingleBlur * found.norm() : 0);
    damped.high =
        high * (high >= 0 ? parameters.upper_bound_rate : 2 - parameters.upper_bound_rate);
    return found;
  }

  /// The position below which an eigenvalue would belong among the lowest nev.
  [[nodiscard]] double wanted_edge() const {
    const Index j = parameters.nev - 1;
    const double edge = pairs.values[j] - pairs.residuals[j] - tolerance(j);
    return traits.is_squared && edge < 0 ? 0 : traits.position(edge);
  }

  /// Whether a short sample, which a warm start needs for its upper bound, meets a wanted value
  /// outside the block.
  bool plainly_lacks_one() {
    const SamplePlan plan{.steps = parameters.lanczos_steps};
    const SpectrumSample found = sample(plan, pairs.size(), traits.has_single);
    const double blur = traits.has_single ? kSingleBlur * found.norm() : 0;
    return !found.nodes.empty() && found.nodes.front().value < wanted_edge() - blur;
  }

  /// Whether the converged pairs are the lowest, which the filter vouches for only if it has begun
  /// with random vectors. The probe may leave out spare pairs too, which widens its gap, if it
  /// allows for the Σ r²/gap by which they can draw a value outside them down.
  bool holds_the_lowest() {
    const double edge = wanted_edge();
    Index deflated = parameters.nev;
    double limit = edge;
    double widest = 0;
    double drawn = 0;
    for (Index j = parameters.nev; j < pairs.size() && position(j) > edge; ++j) {
      drawn += std::pow(residual(j), 2) / (position(j) - edge);
      if (position(j) - edge - drawn < widest) continue;
      widest = position(j) - edge - drawn;
      deflated = j + 1;
      limit = edge + drawn;
    }
    return (deflated > parameters.nev && is_rest_above(limit, deflated, widest)) ||
           is_rest_above(edge, parameters.nev, 0);
  }

  /// Whether a probe shows that, with `room` expected to spare.
  bool is_rest_above(double limit, Index deflated, double room) {
    const double blur = kSingleBlur * traits.position(norm);
    const bool is_single = traits.has_single && room > 64 * blur;
    const SamplePlan plan{.expected = {limit + (is_single ? blur : 0), kInfinity},
                          .most_steps = std::min(20 * parameters.max_degree, kMostProbeSteps)};
    return sample(plan, deflated, is_single).verdict == Verdict::Inside;
  }

  /// Leaves Ritz pairs in the block, and a first interval to damp. True if the caller's vectors are
  /// among them.
  bool start(bool uses_start) {
    const auto fill = [&](bool is_given) {
      const Index given =
          monitor_.phase("init-vectors", [&] { return steps_.initialize_vectors(is_given); });
      extract();
      return given;
    };
    pairs.locked = stalls_ = 0;
    best_residual_ = kInfinity;
    blind_lowest.reset();
    first_pass_ = std::ssize(outcome_.history);
    Index given = fill(uses_start);
    if (given == pairs.size() && plainly_lacks_one()) given = fill(false);
    is_on_track = given == pairs.size();
    if (is_on_track) {
      damped.low = warm_lower_edge(*this);
    } else {
      const SamplePlan plan{parameters.lanczos_steps,
                            std::min(parameters.lanczos_runs, pairs.size())};
      const SpectrumSample found = sample(plan, 0, traits.has_single);
      const Index below = pairs.size() * (traits.is_squared ? 2 : 1);
      damped.low =
          found.quantile(static_cast<double>(below) / static_cast<double>(traits.dimension));
      if (given < parameters.nev) blind_lowest = std::min(found.nodes.front().value, position(0));
    }
    damped.low *= traits.position(parameters.decaying_rate);
    return given > 0;
  }

  void reorder(const std::vector<Index>& order) {
    steps_.reorder(order);
    pairs.values = permuted(pairs.values, order);
    pairs.residuals = permuted(pairs.residuals, order);
    earlier_residuals = permuted(earlier_residuals, order);
  }

  /// Locks the converged pairs among the lowest nev, and counts the others.
  void lock() {
    std::vector<Index> order = by_merit(End::Smallest, pairs.values);
    const Index candidates = std::count_if(order.begin(), order.begin() + parameters.nev,
                                           [&](Index j) { return j >= pairs.locked; });
    std::iota(order.begin(), order.end(), 0);
    const auto first = order.begin() + pairs.locked;
    const auto unconverged = std::stable_partition(
        first, first + candidates, [&](Index j) { return pairs.residuals[j] <= tolerance(j); });
    wanted = candidates - (unconverged - first);
    pairs.locked += candidates - wanted;
    reorder(order);
  }

  /// The worst residual that the pass should leave.
  [[nodiscard]] double predict(const FilterPass& pass) const {
    double worst = 0;
    for (Index k = 0; k < wanted; ++k) {
      const Index j = pairs.locked + k;
      const double gain = static_cast<double>(pass.degrees[k]) * damped.growth(position(j));
      worst = std::max(worst, pairs.residuals[j] / std::cosh(gain));
    }
    return worst;
  }

  void note_progress(double before, bool was_single) {
    // At rounding level residuals go up and down, so there only a new low counts as progress.
    const double mark = is_near_floor() ? std::min(before, best_residual_) : before;
    stalls_ = worst_residual() < 0.95 * mark ? 0 : stalls_ + 1;
    best_residual_ = std::min(best_residual_, worst_residual());
    has_slowed_ = worst_residual() > before / 2;
    if (stalls_ >= 2 && was_single) traits.has_single = false;
    if (stalls_ == 0 || pairs.locked == 0 || worst_residual() > 100 * tolerance(pairs.locked))
      return;
    // What is left may be the errors of the locked vectors, which only a joint rotation removes.
    pairs.locked = 0;
    extract();
    lock();
  }

  void iterate() {
    damped = mended_interval(*this);
    FilterPass pass = plan_filter(*this);
    pass.separates_signs = traits.is_squared && has_slowed_;
    const double before = worst_residual();
    const double expected = blind_lowest ? before : predict(pass);
    earlier_residuals = pairs.residuals;
    monitor_.phase("filter", [&] { steps_.filter(pass, pairs); });
    const QrForm form = extract();
    lock();
    if (wanted > 0 && !blind_lowest) note_progress(before, pass.is_single);
    blind_lowest.reset();
    record(pass, form);
    if (wanted == 0) return;
    is_on_track =
        expected < 0.7 * before && worst_residual() < before * std::pow(expected / before, 0.75);
    damped.low = next_lower_edge(*this, before / worst_residual(), passes() == 1);
    if (!parameters.ramps_degrees) return;
    const double longest = kDegreeRamp * static_cast<double>(outcome_.history.back().max_degree);
    max_degree = std::clamp(static_cast<Index>(longest), max_degree, parameters.max_degree);
  }

  void record(const FilterPass& pass, QrForm form) {
    const Index filtered = std::accumulate(pass.degrees.begin(), pass.degrees.end(), Index{0}) *
                           (traits.is_squared ? 2 : 1);
    outcome_.filtered += filtered;
    outcome_.history.push_back({std::ssize(pass.degrees), pairs.locked, filtered,
                                std::ranges::max(pass.degrees), worst_residual(), pass.damped,
                                pass.is_single, form});
  }

  ChaseSteps& steps_;

  Monitor& monitor_;
  /// Whether the last pass has not even halved the residual.
  bool has_slowed_ = false;
  /// Passes in a row that have gained nothing.
  Index stalls_ = 0;
  double best_residual_ = kInfinity;
  Index first_pass_ = 0;
  ChaseOutcome outcome_;
};

}  // namespace

ChaseOutcome run_chase(ChaseSteps& steps, const ChaseParameters& parameters, Monitor& monitor) {
  return Chase(steps, parameters, monitor).run();
}

}  // namespace eigenkit
