#include "iterative/chase.hpp"

#include "iterative/chase_degrees.hpp"

namespace eigenkit {
namespace {

/// With `ramps_degrees`, a pass may be this much longer than the last.
constexpr double kDegreeRamp = 2.5;
/// Ramping degrees give up if this many passes at their limit have not gained a digit.
constexpr Index kPassesForADigit = 8;
/// A pass that takes this much off the residual has had a good interval, whatever was expected of
/// it.
constexpr double kGoodGain = 100;
/// The most Lanczos steps spent on asking whether a warm start lacks an eigenvector.
constexpr Index kMostProbeSteps = 4000;
/// A residual within this many roundings of the norm may be as small as it can get.
constexpr double kRoundingLevel = 200;

class Chase {
 public:
  Chase(ChaseSteps& steps, const ChaseParameters& parameters, Monitor& monitor)
      : steps_(steps), parameters_(parameters), monitor_(monitor), traits_(steps.traits()) {
    traits_.has_single = traits_.has_single && parameters.mixes_precision;
    pairs_.values.resize(parameters.nev + parameters.nex);
    pairs_.residuals.resize(pairs_.size());
    max_degree_ = parameters.ramps_degrees ? parameters.degree : parameters.max_degree;
  }

  ChaseOutcome run() {
    start();
    lock();
    while (wanted_ > 0 && !has_given_up()) iterate();
    outcome_.is_converged = wanted_ == 0;
    outcome_.is_at_floor = is_at_floor();
    reorder(by_merit(End::Smallest, pairs_.values));
    outcome_.pairs = std::move(pairs_);
    return std::move(outcome_);
  }

 private:
  [[nodiscard]] double position(Index j) const { return traits_.position(pairs_.values[j]); }
  [[nodiscard]] double tolerance(Index j) const {
    return parameters_.tolerance.at(pairs_.values[j], outcome_.norm);
  }
  [[nodiscard]] double highest_wanted() const { return position(pairs_.locked + wanted_ - 1); }

  /// The last pair that means something. An oblique projection can give values far outside the
  /// spectrum.
  [[nodiscard]] Index top() const {
    Index j = pairs_.size() - 1;
    while (traits_.is_squared && j >= pairs_.locked + wanted_ &&
           2 * pairs_.residuals[j] > pairs_.values[j])
      --j;
    return j;
  }

  [[nodiscard]] double worst_residual() const {
    const auto first = pairs_.residuals.begin() + pairs_.locked;
    return wanted_ > 0 ? *std::max_element(first, first + wanted_) : 0;
  }

  [[nodiscard]] bool has_given_up() const {
    return std::ssize(outcome_.history) >= parameters_.max_iterations ||
           static_cast<double>(outcome_.filtered) + work_left() > parameters_.max_filtered ||
           is_at_floor() || is_hopeless();
  }

  [[nodiscard]] bool is_hopeless() const {
    const Index then = std::ssize(outcome_.history) - 1 - kPassesForADigit;
    if (!parameters_.ramps_degrees || then < 0) return false;
    const ChaseIteration& earlier = outcome_.history[then];
    return earlier.max_degree >= parameters_.max_degree && earlier.locked >= pairs_.locked &&
           10 * worst_residual() > earlier.max_residual;
  }

  [[nodiscard]] bool is_near_floor() const {
    return worst_residual() <= kRoundingLevel * traits_.epsilon * outcome_.norm;
  }
  [[nodiscard]] bool is_at_floor() const { return stalls_ >= 3 && is_near_floor(); }

  /// The vectors still to be filtered if the edge stays where it is, which is to hope for the best.
  [[nodiscard]] double work_left() const {
    constexpr std::size_t kPassesToSettle = 3;
    if (outcome_.history.size() < kPassesToSettle || damped_.low <= highest_wanted()) return 0;
    const double reduction = std::max(worst_residual() / tolerance(pairs_.locked), 1.0);
    return std::log(reduction) / damped_.growth(highest_wanted()) *
           static_cast<double>(pairs_.active().size());
  }

  QrForm extract() {
    const QrForm form = steps_.orthonormalize(pairs_.locked);
    monitor_.phase("rayleigh-ritz", [&] { steps_.rayleigh_ritz(pairs_); });
    monitor_.phase("residuals", [&] { steps_.residuals(pairs_); });
    // A Ritz value is a lower bound on the norm, unless the projection is oblique.
    if (!traits_.is_squared)
      outcome_.norm =
          std::max({outcome_.norm, -pairs_.values[pairs_.locked], pairs_.values.back()});
    return form;
  }

  SpectrumSample sample(const SamplePlan& plan, bool is_single) {
    SpectrumSample found =
        monitor_.phase("lanczos", [&] { return steps_.lanczos(plan, is_single); });
    outcome_.lanczos_runs = plan.runs;
    outcome_.lanczos_steps = found.steps;
    outcome_.norm =
        std::max(outcome_.norm, traits_.is_squared ? std::sqrt(found.norm()) : found.norm());
    if (found.nodes.empty()) return found;
    // Rounding to single precision moves the end of the spectrum too.
    const double high = found.bounds.high + (is_single ? 16 * kEpsilon<float> * found.norm() : 0);
    damped_.high =
        high * (high >= 0 ? parameters_.upper_bound_rate : 2 - parameters_.upper_bound_rate);
    return found;
  }

  /// Whether no eigenvalue outside the block lies below its nev-th Ritz value.
  bool holds_the_lowest() {
    const Index j = parameters_.nev - 1;
    const double limit = pairs_.values[j] - pairs_.residuals[j] - tolerance(j);
    const SamplePlan plan{
        .steps = parameters_.lanczos_steps,
        .expected = {traits_.is_squared && limit < 0 ? 0 : traits_.position(limit), kInfinity},
        .most_steps = std::min(20 * parameters_.max_degree, kMostProbeSteps)};
    if (traits_.has_single) {
      const SpectrumSample found = sample(plan, true);
      const double blur = 1e3 * kEpsilon<float> * found.norm();
      if (found.verdict == Verdict::Inside && position(pairs_.size() - 1) - position(j) > blur)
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
    is_on_track_ = given == pairs_.size();
    if (is_on_track_) {
      damped_.low = position(parameters_.nev - 1);
      for (Index j = parameters_.nev; j < pairs_.size(); ++j)
        damped_.low = std::max(damped_.low, purified(j));
    } else {
      const SamplePlan plan{parameters_.lanczos_steps,
                            std::min(parameters_.lanczos_runs, pairs_.size())};
      const SpectrumSample found = sample(plan, traits_.has_single);
      const Index below = pairs_.size() * (traits_.is_squared ? 2 : 1);
      damped_.low =
          found.quantile(static_cast<double>(below) / static_cast<double>(traits_.dimension));
      if (given < parameters_.nev) blind_lowest_ = std::min(found.nodes.front().value, position(0));
    }
    damped_.low *= traits_.position(parameters_.decaying_rate);
  }

  void reorder(const std::vector<Index>& order) {
    steps_.reorder(order);
    pairs_.values = permuted(pairs_.values, order);
    pairs_.residuals = permuted(pairs_.residuals, order);
    if (!earlier_residuals_.empty()) earlier_residuals_ = permuted(earlier_residuals_, order);
  }

  /// Locks the converged pairs among the lowest nev, and counts the others.
  void lock() {
    std::vector<Index> order = by_merit(End::Smallest, pairs_.values);
    const Index candidates = std::count_if(order.begin(), order.begin() + parameters_.nev,
                                           [&](Index j) { return j >= pairs_.locked; });
    std::iota(order.begin(), order.end(), 0);
    const auto first = order.begin() + pairs_.locked;
    const auto unconverged = std::stable_partition(
        first, first + candidates, [&](Index j) { return pairs_.residuals[j] <= tolerance(j); });
    wanted_ = candidates - (unconverged - first);
    pairs_.locked += candidates - wanted_;
    reorder(order);
  }

  /// Keeps the interval inside the spectrum, and far enough from the wanted values for a pass to
  /// gain something. No Ritz value can lie above it, unless its upper end was wrong.
  void mend_interval() {
    const bool is_wild = traits_.is_squared && highest_wanted() >= damped_.high;
    const double lowest = blind_lowest_.value_or(is_wild ? 0 : highest_wanted());
    const double slack =
        traits_.is_squared ? std::min(2 * pairs_.residuals[top()], pairs_.values[top()]) : 0;
    const double reached = traits_.position(pairs_.values[top()] - slack);
    if (reached >= damped_.high) damped_.high = reached + (reached - lowest) / 50;
    const double span =
        std::max(damped_.high - lowest, 16 * traits_.epsilon * traits_.position(outcome_.norm));
    const double least_gap = span * std::min(0.5 / std::pow(max_degree_, 2), 0.5);
    damped_ = {std::clamp(damped_.low, lowest + least_gap, lowest + 0.9 * span), lowest + span};
  }

  /// Where a Ritz value would be without the part of its vector that lies in the damped interval,
  /// if that part were spread over it as a semicircle, whose variance is a quarter of e².
  [[nodiscard]] double purified(Index j) const {
    const double residual = traits_.position_residual(pairs_.values[j], pairs_.residuals[j]);
    return position(j) -
           residual * residual /
               std::max(damped_.centre() - position(j) + damped_.half_width() / 4, residual);
  }

  /// The top of the block is the best lower edge, unless the block ends inside a cluster: it then
  /// closes in on the wanted values and would halt them. So the edge follows it far down only while
  /// the filter does less than it should, which is the sign of eigenvalues outside block and
  /// interval.
  void move_lower_edge(double gain) {
    const double rate = traits_.is_squared ? traits_.position(parameters_.decaying_rate) : 1;

    const double old_gap = damped_.low - highest_wanted();
    double gap = position(top()) * rate - highest_wanted();
    // A top that is far from converged is no reason to raise an edge that is new or has worked.
    const double least = outcome_.history.size() == 1 ? old_gap / 2 : is_on_track_ ? old_gap : gap;
    gap = std::min(gap, std::max(purified(top()) * rate - highest_wanted(), least));
    const bool keeps_away = (is_on_track_ || gain > kGoodGain) && gap < old_gap / 4;
    damped_.low = highest_wanted() +
                  (keeps_away ? (is_on_track_ ? 3 : 1) * old_gap : std::max(gap, old_gap / 8));
  }

  /// The worst residual that the pass should leave.
  [[nodiscard]] double predict(const FilterPass& pass) const {
    double worst = 0;
    for (Index k = 0; k < wanted_; ++k) {
      const Index j = pairs_.locked + k;
      const double gain = static_cast<double>(pass.degrees[k]) * damped_.growth(position(j));
      worst = std::max(worst, pairs_.residuals[j] / std::cosh(gain));
    }
    return worst;
  }

  void note_progress(double before, bool was_single) {
    // At rounding level residuals go up and down, so there only a new low counts as progress.
    const double mark = is_near_floor() ? std::min(before, best_residual_) : before;
    stalls_ = worst_residual() < 0.95 * mark ? 0 : stalls_ + 1;
    best_residual_ = std::min(best_residual_, worst_residual());
    has_slowed_ = worst_residual() > before / 2;
    if (stalls_ >= 2 && was_single) traits_.has_single = false;
    if (stalls_ == 0 || pairs_.locked == 0 || worst_residual() > 100 * tolerance(pairs_.locked))
      return;
    // What is left may be the errors of the locked vectors, which only a joint rotation removes.
    pairs_.locked = 0;
    extract();
    lock();
  }

  void iterate() {
    mend_interval();
    if (earlier_residuals_.empty()) earlier_residuals_.assign(pairs_.size(), kInfinity);
    FilterPass pass =
        plan_filter({parameters_, traits_, pairs_, earlier_residuals_, wanted_, damped_,
                     outcome_.norm, max_degree_, blind_lowest_, is_on_track_});
    pass.separates_signs = traits_.is_squared && has_slowed_;
    const double before = worst_residual();
    const double expected = blind_lowest_ ? before : predict(pass);
    earlier_residuals_ = pairs_.residuals;
    monitor_.phase("filter", [&] { steps_.filter(pass, pairs_); });
    const QrForm form = extract();
    lock();
    if (wanted_ > 0 && !blind_lowest_) note_progress(before, pass.is_single);
    blind_lowest_.reset();
    record(pass, form);
    if (wanted_ == 0) return;
    is_on_track_ =
        expected < 0.7 * before && worst_residual() < before * std::pow(expected / before, 0.75);
    move_lower_edge(before / worst_residual());
    if (!parameters_.ramps_degrees) return;
    const double longest = kDegreeRamp * static_cast<double>(outcome_.history.back().max_degree);
    max_degree_ = std::clamp(static_cast<Index>(longest), max_degree_, parameters_.max_degree);
  }

  void record(const FilterPass& pass, QrForm form) {
    const Index filtered = std::accumulate(pass.degrees.begin(), pass.degrees.end(), Index{0}) *
                           (traits_.is_squared ? 2 : 1);
    outcome_.filtered += filtered;
    outcome_.history.push_back({std::ssize(pass.degrees), pairs_.locked, filtered,
                                std::ranges::max(pass.degrees), worst_residual(), pass.damped,
                                pass.is_single, form});
  }

  ChaseSteps& steps_;
  const ChaseParameters& parameters_;
  Monitor& monitor_;
  ChaseTraits traits_;
  RitzPairs pairs_;
  std::vector<double> earlier_residuals_;
  /// Active pairs among the lowest nev.
  Index wanted_ = 0;
  Interval damped_;
  std::optional<double> blind_lowest_;
  Index max_degree_ = 0;
  /// Whether the last pass did what it should, or else the block is a warm start.
  bool is_on_track_ = false;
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
