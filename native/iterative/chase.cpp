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
/// The most Lanczos steps spent on asking whether a warm start lacks an eigenvector.
constexpr Index kMostProbeSteps = 4000;
/// A residual within this many roundings of the norm may be as small as it can get.
constexpr double kRoundingLevel = 50;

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
    start();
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
    outcome_.norm = norm;
    outcome_.is_at_floor = is_at_floor();
    reorder(by_merit(End::Smallest, pairs.values));
    outcome_.pairs = std::move(pairs);
    return std::move(outcome_);
  }

 private:
  [[nodiscard]] double worst_residual() const {
    const auto first = pairs.residuals.begin() + pairs.locked;
    return wanted > 0 ? *std::max_element(first, first + wanted) : 0;
  }

  [[nodiscard]] bool has_given_up() const {
    return std::ssize(outcome_.history) >= parameters.max_iterations ||
           static_cast<double>(outcome_.filtered) + work_left() > parameters.max_filtered ||
           is_at_floor() || is_hopeless();
  }

  [[nodiscard]] bool is_hopeless() const {
    const Index then = std::ssize(outcome_.history) - 1 - kPassesForADigit;
    if (!parameters.ramps_degrees || then < 0) return false;
    const ChaseIteration& earlier = outcome_.history[then];
    return earlier.max_degree >= parameters.max_degree && earlier.locked >= pairs.locked &&
           10 * worst_residual() > earlier.max_residual;
  }

  [[nodiscard]] bool is_near_floor() const {
    return worst_residual() <= kRoundingLevel * traits.epsilon * norm;
  }
  [[nodiscard]] bool is_at_floor() const { return stalls_ >= 3 && is_near_floor(); }

  /// The vectors still to be filtered if the edge stays where it is, which is to hope for the best.
  [[nodiscard]] double work_left() const {
    constexpr std::size_t kPassesToSettle = 3;
    if (outcome_.history.size() < kPassesToSettle || damped.low <= position(last_wanted()))
      return 0;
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

  SpectrumSample sample(const SamplePlan& plan, bool is_single) {
    SpectrumSample found =
        monitor_.phase("lanczos", [&] { return steps_.lanczos(plan, is_single); });
    outcome_.lanczos_runs = plan.runs;
    outcome_.lanczos_steps = found.steps;
    norm = std::max(norm, traits.is_squared ? std::sqrt(found.norm()) : found.norm());
    if (found.nodes.empty()) return found;

    const double high = found.bounds.high + (is_single ? kSingleBlur * found.norm() : 0);
    damped.high =
        high * (high >= 0 ? parameters.upper_bound_rate : 2 - parameters.upper_bound_rate);
    return found;
  }

  /// Whether no eigenvalue outside the block lies below its nev-th Ritz value.
  bool holds_the_lowest() {
    const Index j = parameters.nev - 1;
    const double limit = pairs.values[j] - pairs.residuals[j] - tolerance(j);
    const SamplePlan plan{
        .steps = parameters.lanczos_steps,
        .expected = {traits.is_squared && limit < 0 ? 0 : traits.position(limit), kInfinity},
        .most_steps = std::min(20 * parameters.max_degree, kMostProbeSteps)};
    if (traits.has_single) {
      const SpectrumSample found = sample(plan, true);
      const double blur = 1e3 * kEpsilon<float> * found.norm();
      if (found.verdict == Verdict::Inside && position(pairs.size() - 1) - position(j) > blur)
        return true;
    }
    return sample(plan, false).verdict != Verdict::Outside;
  }

  /// Leaves Ritz pairs in the block, and a first interval to damp.
  void start() {
    const auto fill = [&](bool uses_start) {
      const Index given =
          monitor_.phase("init-vectors", [&] { return steps_.initialize_vectors(uses_start); });
      extract();
      return given;
    };
    Index given = fill(true);
    if (given > 0 && !holds_the_lowest()) given = fill(false);
    is_on_track = given == pairs.size();
    if (is_on_track) {
      damped.low = warm_lower_edge(*this);
    } else {
      const SamplePlan plan{parameters.lanczos_steps,
                            std::min(parameters.lanczos_runs, pairs.size())};
      const SpectrumSample found = sample(plan, traits.has_single);
      const Index below = pairs.size() * (traits.is_squared ? 2 : 1);
      damped.low =
          found.quantile(static_cast<double>(below) / static_cast<double>(traits.dimension));
      if (given < parameters.nev) blind_lowest = std::min(found.nodes.front().value, position(0));
    }
    damped.low *= traits.position(parameters.decaying_rate);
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
    damped.low = next_lower_edge(*this, before / worst_residual(), outcome_.history.size() == 1);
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
  ChaseOutcome outcome_;
};

}  // namespace

ChaseOutcome run_chase(ChaseSteps& steps, const ChaseParameters& parameters, Monitor& monitor) {
  return Chase(steps, parameters, monitor).run();
}

}  // namespace eigenkit
