#include "iterative/course.hpp"

#include "core/error.hpp"
#include "core/machine.hpp"
#include "operators/rates.hpp"

namespace eigenkit {
namespace {

/// The trial factors that it takes to place a shift, if zero will not do.
constexpr double kTrialFactors = 8;
/// The model is rough, so a way must promise this gain to be taken, and overrun by it to be left.
constexpr double kModelError = 3;
/// A method that the caller has named keeps the problem as posed for at least this long.
constexpr double kLeastPatience = 0.02;
/// Beyond this time, and that of a few searches, a tolerable answer is not worth a shift.
constexpr double kCheapSeconds = 1;
/// Up to this order a dense copy is no burden, even to a caller who has asked for an iteration.
constexpr Index kSmallOrder = 2048;
/// A pair that fails by less than this factor may pass after a stricter search.
constexpr double kNearMiss = 1e4;
/// In units of ε ‖A‖. Rounding spares the soft rows, so their residuals can go below one.
constexpr double kFinestAim = 1.0 / 32;
/// A shift that is much closer to the first value than to the last lets it swamp the rest.
constexpr double kClosestShift = 64;
/// Shifts in a row that may fail to add a pair.
constexpr int kMostIdleShifts = 3;

}  // namespace

template <Scalar T>
Course<T>::Course(Pencil<T>& pencil, const EigshProblem<T>& problem, const FewOptions& options,
                  Harvest<T>& harvest)
    : pencil_(pencil), problem_(problem), options_(options), harvest_(harvest) {
  monitor().phase(problem.near ? "factor" : "scale", [&] {
    if (problem.near) return begin_near(std::ldexp(*problem.near, -pencil.value_exponent()));
    set_out_from(options.end);
  });
  if (!transformation_) begin_at_end();
  start_ = problem.start;
}

template <Scalar T>
void Course<T>::set_out_from(End end) {
  options_.end = end;
  if (end == End::LargestMagnitude) return;
  frontier_ = Frontier{end == End::Smallest ? 1.0 : -1.0};
  if (end == End::Smallest) harvest_.expect_lowest();
  is_soft_ = pencil_.may_be_definite(frontier_->side, 0);
}

template <Scalar T>
void Course<T>::begin_near(double target) {
  pencil_.estimate_norm();
  if (problem_.solve) {
    pencil_.require_definite_metric();
    const auto solve = pencil_.import_inverse(problem_.solve(-pencil_.a.exponent));
    require_inverse(pencil_, *solve, target, harvest_.tol());
    return take({solve, InverseKind::Caller, target});
  }
  // Far outside the spectrum, a shift would only blur it.
  const double far = pencil_.b ? pencil_.stiffest() / kEpsilon<T> : 3 * pencil_.norm();
  if (std::abs(target) > far) return set_out_from(target > 0 ? End::Largest : End::Smallest);
  target_ = target;
  if (options_.method != FewMethod::Direct) {
    if (!pencil_.has_entries())
      throw Error(ErrorCode::InvalidArgument, "near needs a solve if a or b is an operator");
    const Way way = shifts().likely_side(target) != 0 ? Way::Definite : Way::Indefinite;
    const double seconds = shifts().costs(way == Way::Definite).factor_seconds +
                           strategy_for(way, FewMethod::Lanczos).iteration_seconds;
    if (seconds < direct_seconds()) return take(shift_to(target));
  }
  take(untransformed(pencil_, End::LargestMagnitude, target));
  use(strategy_for(Way::AsPosed, FewMethod::Direct), kInfinity);
}

template <Scalar T>
void Course<T>::begin_at_end() {
  take(untransformed(pencil_, options_.end));
  const double spread = is_soft_ ? pencil_.stiffest() / pencil_.softest() : 1;
  const bool is_stiff = spread * std::sqrt(harvest_.tol()) > 1;
  const bool is_free = !options_.method && options_.allows_direct();
  // Even ordering the rows costs as much as an easy problem does.
  const bool is_likely = is_stiff || (is_soft_ && is_free) || pencil_.b;
  if (!frontier_ || !may_shift() || !(is_likely || pencil_.order() <= kSmallOrder)) return;

  const double shifted = monitor().phase("scale", [&] { return shifted_seconds(); });
  const bool is_chosen = is_free && strategy_.method != FewMethod::Direct;
  // No one shift serves a large share of the spectrum.
  if ((is_stiff && 4 * options_.count < pencil_.order()) || is_chosen) {
    // The gaps at a soft end close as the rows differ, and as the mesh is longer than a cube.
    const auto order = static_cast<double>(pencil_.order());
    const double length = shifts_ ? order / static_cast<double>(shifts_->band_width() + 1) : 1;
    const double difficulty =
        is_soft_ ? std::pow(spread, 0.25) * std::sqrt(std::max(length / std::cbrt(order), 1.0)) : 1;
    const double margin = is_stiff || (is_soft_ && pencil_.b) ? 1 : kModelError;
    if (margin * shifted < difficulty * strategy_.iteration_seconds && shift()) return;
  }
  shifts_.reset();  // Its ordering is as large as two vectors, and seldom needed after this.
  if (options_.max_iterations) return;
  const double overrun = kModelError * std::max(shifted, strategy_.iteration_seconds);
  patience_ =
      std::min(patience_, options_.method ? kModelError * overrun + kLeastPatience : overrun);
}

template <Scalar T>
double Course<T>::direct_seconds() const {
  const Index count = harvest_.open_columns().cols;
  if (!options_.allows_direct() || problem_.solve ||
      direct_bytes(pencil_, count) > memory_limit() / 2)
    return kInfinity;
  return rates::dense_eigenproblem<T>(pencil_.order(), count) * (pencil_.b ? 2 : 1) +
         (pencil_.a.has_entries() ? 0 : pencil_.a.op->seconds(pencil_.order()));
}

template <Scalar T>
Strategy Course<T>::strategy_for(Way way, std::optional<FewMethod> method) const {
  const Index n = pencil_.order();
  Operator<T>& a = *pencil_.a.op;
  FewOptions options = options_;
  options.count = harvest_.open_columns().cols;
  options.method = method;
  const double of_metric = pencil_.b ? 4 * pencil_.b->op->seconds(1) : 0;
  ProblemCosts costs{.order = n,
                     .vector_bytes = static_cast<double>(n) * sizeof(T),
                     .step_seconds = of_metric + rates::gram_schmidt<T>(n, 0),
                     .basis_vector_seconds = rates::basis_vector<T>(n),
                     .direct_seconds = direct_seconds(),
                     .is_separated = way != Way::AsPosed,
                     .is_warm = problem_.start.cols >= options_.count};
  if (way == Way::AsPosed) {
    const FactorCosts metric = pencil_.metric_plan().costs;
    costs.step_seconds += a.seconds(1) + metric.solve_seconds;
    costs.setup_seconds = metric.factor_seconds;
    if (!pencil_.b)
      costs.filter_seconds = [&a](Index columns) { return a.filter_seconds(columns); };
    if (!pencil_.b && pencil_.is_stored) costs.filter_lanes = kLineScalars<Single<T>>;
  } else {
    // Until the rows are ordered, a solve is taken for one with dense factors.
    const double solve = problem_.solve ? a.seconds(1)
                         : shifts_      ? shifts_->costs(way == Way::Definite).solve_seconds
                                        : rates::dense_product<T>(std::pow(n, 2), 1);
    costs.step_seconds += solve;
    costs.direct_seconds += static_cast<double>(n) * solve / 4;
  }
  return choose_strategy(costs, options, harvest_.tol());
}

template <Scalar T>
bool Course<T>::may_shift() const {
  if (problem_.solve || problem_.is_normwise) return false;
  return pencil_.has_entries() || pencil_.order() <= kSmallOrder || std::isfinite(direct_seconds());
}

template <Scalar T>
Shifts<T>& Course<T>::shifts() {
  pencil_.read_entries();
  if (!shifts_) shifts_ = std::make_unique<Shifts<T>>(pencil_);
  return *shifts_;
}

template <Scalar T>
double Course<T>::shifted_seconds() {
  if (!may_shift()) return kInfinity;
  const Index n = pencil_.order();
  if (!pencil_.has_entries()) {
    return pencil_.a.op->seconds(n) +
           rates::dense_product<T>(std::pow(n, 2), static_cast<double>(n)) +
           strategy_for(Way::Definite, FewMethod::Lanczos).iteration_seconds;
  }
  const bool is_first = harvest_.open_columns().cols == options_.count;
  const FactorCosts costs = shifts().costs(true);
  // A later shift has values on both sides, and the factors of the last are still held.
  if (costs.bytes + (is_first ? 0 : shifts_->costs(false).bytes) > memory_limit() / 2)
    return kInfinity;
  const bool is_zero_enough = is_first && is_soft_;
  return (is_zero_enough ? 1 : kTrialFactors) * costs.factor_seconds +
         strategy_for(Way::Definite, FewMethod::Lanczos).iteration_seconds;
}

template <Scalar T>
void Course<T>::use(Strategy strategy, double patience) {
  strategy_ = strategy;
  patience_ = strategy.method == FewMethod::Direct ? kInfinity : patience;
  aim_ = kFirstAim * options_.goal<T>();
  has_tightened_ = false;
  start_ = {};
}

template <Scalar T>
void Course<T>::take(std::unique_ptr<Transformation<T>> transformation) {
  if (transformation_) earlier_solves_ = solves();
  transformation_ = std::move(transformation);
  exhausted_.clear();
  use(strategy_for(way_, options_.method), direct_seconds());
}

template <Scalar T>
void Course<T>::take(ShiftedInverse<T> shifted) {
  const bool is_one_sided = shifted.side != 0;
  const bool is_first = harvest_.open_columns().cols == options_.count;
  if (is_one_sided && !frontier_) frontier_ = Frontier{shifted.side};
  way_ = is_one_sided && is_first ? Way::Definite : Way::Indefinite;
  take(shift_and_invert(pencil_, std::move(shifted)));
  if (!is_one_sided) return;
  // A shift that is too far from the values shows itself by a long search.
  if (++idle_shifts_ >= kMostIdleShifts || options_.max_iterations) return;
  const double overrun = std::pow(kModelError, idle_shifts_) * strategy_.iteration_seconds;
  use(strategy_, std::min(patience_, overrun + kLeastPatience));
}

template <Scalar T>
SearchPlan<T> Course<T>::plan(Index iterations) const {
  SearchPlan<T> plan{.strategy = strategy_,
                     .tol = aim_,
                     .scale = pencil_.softest(),
                     .patience = patience_,
                     .start = start_,
                     .known = harvest_.known()};
  if (options_.max_iterations) plan.max_iterations = *options_.max_iterations - iterations;
  return plan;
}

template <Scalar T>
bool Course<T>::advance(Index iterations) {
  if (!harvest_.was_complete() && options_.max_iterations && iterations >= *options_.max_iterations)
    return false;
  if (harvest_.has_grown()) idle_shifts_ = 0;
  // A pair that is open again may lie behind the shift, where no search would find it.
  if (harvest_.has_lost() && way_ != Way::AsPosed && frontier_) return shift();
  if (harvest_.was_complete() || std::isinf(patience_)) exhausted_.push_back(strategy_.method);
  if (harvest_.was_complete() && repeat()) return true;
  if (!harvest_.is_tolerable() && harvest_.narrow(*transformation_)) {
    exhausted_.clear();
    start_ = {};
    return true;
  }
  if (harvest_.was_complete() && harvest_.tol() < kEpsilon<T>) return false;

  const double shifted = shifted_seconds();
  if (harvest_.is_tolerable()) {
    const double cheap = std::max(kCheapSeconds, kModelError * strategy_.iteration_seconds);
    return way_ == Way::AsPosed && shifted < cheap && shift();
  }
  if (!harvest_.was_complete() && direct_seconds() < shifted && change_method()) return true;
  return (std::isfinite(shifted) && shift()) || change_method();
}

template <Scalar T>
bool Course<T>::repeat() {
  double excess = 0;
  for (const Appraisal& pair : harvest_.open_pairs())
    excess = std::max(excess, harvest_.excess(pair));
  const bool is_direct = strategy_.method == FewMethod::Direct;
  if (excess < kNearMiss && !is_direct && !has_tightened_) {
    has_tightened_ = true;
    aim_ = std::clamp<double>(aim_ / excess / 4,
                              std::min<double>(kFinestAim * kEpsilon<T>, aim_ / 4), aim_);
    start_ = harvest_.open_columns();
    return true;
  }
  start_ = {};
  if (!harvest_.has_grown() || transformation_->centre()) return false;
  // Only pairs that swamp the others are worth leaving out.
  const std::span pairs(harvest_.pairs());
  const auto size = [&](const Appraisal& pair) { return transformation_->magnitude(pair.value); };
  const auto largest = [&](std::span<const Appraisal> some) {
    return size(*std::ranges::max_element(some, {}, size));
  };
  const std::span<const Appraisal> open = harvest_.open_pairs();
  const bool is_swamped = largest(pairs.first(pairs.size() - open.size())) > 2 * largest(open);
  if (!is_swamped && !harvest_.was_narrow() && may_shift() && (frontier_ || target_)) return false;
  if (!options_.method) strategy_ = strategy_for(way_, {});
  exhausted_.clear();
  return true;
}

template <Scalar T>
ShiftedInverse<T> Course<T>::shift_to(double target) {
  is_target_shifted_ = true;
  Shifts<T>& finder = shifts();
  pencil_.require_definite_metric();
  return finder.near(target, harvest_.tol());
}

template <Scalar T>
std::optional<ShiftedInverse<T>> Course<T>::find_shift() {
  if (target_ && !is_target_shifted_) return shift_to(*target_);
  Shifts<T>& finder = shifts();
  pencil_.estimate_norm();
  pencil_.require_definite_metric();

  const std::span<const Appraisal> open = harvest_.open_pairs();
  if (!frontier_ && !target_) frontier_ = finder.from_outer_end();
  if (!frontier_ && target_) {
    // Seen from the target, all values that are much smaller than it look alike.
    const double origin = 0.6 * *target_;
    const auto is_small = [&](const Appraisal& pair) {
      return std::abs(pair.value) + pair.doubt < std::abs(origin) / 2;
    };
    if (std::ranges::all_of(open, is_small))
      frontier_ = finder.towards_zero(origin, harvest_.enclosures());
  }
  if (!frontier_) return std::nullopt;
  std::optional<Interval> guess;
  if (!open.empty()) {
    const auto [first, last] = std::ranges::minmax(
        open, {}, [side = frontier_->side](const Appraisal& pair) { return side * pair.value; });
    const double reach = std::max(first.bound + kDefaultTolerance<T> * first.scale,
                                  std::abs(last.value - first.value) / kClosestShift);
    guess = {first.value - reach, first.value + reach};
  }
  return finder.behind(*frontier_, harvest_.enclosures(), guess);
}

template <Scalar T>
bool Course<T>::shift() {
  if (idle_shifts_ >= kMostIdleShifts) return false;
  std::optional<ShiftedInverse<T>> shifted =
      monitor().phase("factor", [&] { return find_shift(); });
  if (!shifted || shifted->shift == transformation_->shift()) return false;
  take(std::move(*shifted));
  return true;
}

template <Scalar T>
bool Course<T>::change_method() {
  for (const FewMethod method : {FewMethod::Direct, FewMethod::Lanczos, FewMethod::Chebyshev}) {
    const bool is_open = options_.method               ? method == options_.method
                         : method == FewMethod::Direct ? std::isfinite(direct_seconds())
                                                       : method == FewMethod::Lanczos;
    if (!is_open || transformation_->centre() || std::ranges::count(exhausted_, method) > 0)
      continue;
    use(strategy_for(way_, method), kInfinity);
    return true;
  }
  return false;
}

#define INSTANTIATE(T) template class Course<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
