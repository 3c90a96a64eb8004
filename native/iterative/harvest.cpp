#include "iterative/harvest.hpp"

#include "iterative/orthonormalize.hpp"
#include "iterative/projected_problem.hpp"

namespace eigenkit {
namespace {

/// A value may be off by this many tolerances of its scale, since its vector may be by one.
constexpr double kValueAllowance = 4;
constexpr int kMostPolishingPasses = 16;
/// How far from an accepted value a count of pivots may still place it, in units of ε of its scale.
constexpr double kCountedRoundings = 64;

/// Makes the bound of the j-th ascending value hold for the j-th eigenvalue, which lies between the
/// j-th of all lower ends and the j-th of all upper ends.
void widen_to_ranks(std::vector<Appraisal>& pairs) {
  std::vector<double> lows;
  std::vector<double> highs;
  for (const Appraisal& pair : pairs) {
    lows.push_back(pair.value - pair.bound);
    highs.push_back(pair.value + pair.bound);
  }
  std::ranges::sort(lows);
  std::ranges::sort(highs);
  for (std::size_t j = 0; j < pairs.size(); ++j)
    pairs[j].bound =
        std::max({pairs[j].bound, pairs[j].value - lows[j], highs[j] - pairs[j].value});
}

}  // namespace

template <Scalar T>
Harvest<T>::Harvest(Pencil<T>& pencil, const FewOptions& options, MatrixView<T> x)
    : pencil_(pencil), options_(options), x_(x), width_(x.cols) {}

template <Scalar T>
double Harvest<T>::residual_excess(const Appraisal& pair) const {
  // The dense solver's residuals are as small as they get, so only the caller's own tol binds them.
  return was_direct_ && !options_.tol ? 0 : pair.relative_residual / tol();
}

template <Scalar T>
double Harvest<T>::excess(const Appraisal& pair) const {
  if (pair.is_least) return residual_excess(pair);
  const double allowed = kValueAllowance * pair.scale;
  const double worst =
      std::max({residual_excess(pair), pair.backward_error / two_thirds(),
                pair.error / allowed / options_.goal<T>(), pair.doubt / allowed / tol()});
  return std::isnan(worst + pair.bound) ? kInfinity : worst;
}

template <Scalar T>
bool Harvest<T>::is_tolerable() const {
  return std::ranges::all_of(open_pairs(), [&](const Appraisal& pair) {
    if (pair.is_least) return excess(pair) <= 1;
    double scale = pair.blurring_scale;
    for (const Appraisal& other : pairs_) {
      if (other.backward_error <= two_thirds() &&
          is_indistinct<T>(pair.value - other.value, other.scale))
        scale = std::max(scale, other.scale);
    }
    return residual_excess(pair) <= 1 && pair.error + pair.doubt <= two_thirds() * scale &&
           pair.backward_error * pair.scale <= two_thirds() * scale;
  });
}

template <Scalar T>
Enclosures Harvest<T>::enclosures() const {
  Enclosures found;
  for (const Appraisal& pair : std::span(pairs_).first(accepted_)) {
    const double reach = pair.bound + kCountedRoundings * kEpsilon<T> * pair.scale;
    found.push_back({pair.value - reach, pair.value + reach});
  }
  return found;
}

/// Corrects and projects again, for as long as that helps a pair that needs it.
template <Scalar T>
void Harvest<T>::polish(Transformation<T>& transformation, Appraiser<T>& appraiser) {
  double before = kInfinity;
  for (int pass = 0; pass < kMostPolishingPasses; ++pass) {
    bool is_rough = false;
    double digits_lacking = 0;
    for (Appraisal pair : open_pairs().first(width_ - accepted_)) {
      pair.doubt = 0;
      is_rough = is_rough || excess(pair) > 1 || pair.backward_error > tol();
      digits_lacking += std::log10(std::max<double>(pair.backward_error, kEpsilon<T>) * pair.scale);
    }
    if (!is_rough || !(digits_lacking < before - 0.5)) return;
    before = digits_lacking;
    if (transformation.shift()) appraiser.apply_corrections();
    // An accepted vector takes in the errors of what it turns towards.
    std::vector<double> leeway(width_);
    for (Index j = 0; j < width_; ++j) leeway[j] = two_thirds() / 8 / pairs_[j].backward_error;
    solve_projected(pencil_, x_.leading(width_), accepted_, leeway);
    appraiser.appraise(pairs_, accepted_);
  }
}

/// A graph in many parts has a cluster of zeros with no gap to show their accuracy by. But a Ritz
/// value is above its eigenvalue, and that is not below zero.
template <Scalar T>
void Harvest<T>::confirm_zeros() {
  const auto is_zero = [&](const Appraisal& pair) {
    return excess(pair) > 1 && std::abs(pair.value) <= kValueAllowance * kEpsilon<T> * pair.scale;
  };
  const std::span<Appraisal> open = std::span(pairs_).first(width_).subspan(accepted_);
  if (!is_lowest_ || !was_complete_ || std::ranges::none_of(open, is_zero)) return;
  const std::optional<double> depth = pencil_.depth_if_dominant();
  if (!depth) return;
  for (Appraisal& pair : open) {
    if (!is_zero(pair)) continue;
    pair.is_least = true;
    pair.error = std::abs(pair.value);
    pair.doubt = 0;
    pair.bound =
        pair.error + *depth + std::max(pair.noise, kValueAllowance * kEpsilon<T> * pair.scale);
  }
}

template <Scalar T>
void Harvest<T>::gather(Transformation<T>& transformation, FewMethod method,
                        const SearchOutcome& found) {
  const bool is_as_posed = !transformation.shift() && accepted_ == 0;
  was_direct_ = method == FewMethod::Direct;
  was_complete_ = found.is_complete;
  pairs_.resize(x_.cols);
  Appraiser<T> appraiser(pencil_, transformation, x_.leading(width_), found.beyond);
  // On the pencil as posed, every method ends with Ritz vectors itself.
  if (!is_as_posed) {
    solve_projected(pencil_, x_.leading(width_), accepted_, std::vector(width_, two_thirds() / 8));
  } else if (!was_direct_) {
    orthonormalize(pencil_.space, x_, 0, {.uses_reflectors = false});
  }
  appraiser.appraise(pairs_, accepted_);
  const bool is_above_tol =
      std::ranges::any_of(pairs_, [&](const Appraisal& pair) { return residual_excess(pair) > 1; });
  if (was_complete_ && (!is_as_posed || (is_above_tol && !was_direct_)))
    polish(transformation, appraiser);
  confirm_zeros();

  std::vector<Index> order(x_.cols);
  std::iota(order.begin(), order.end(), 0);
  // A projection with very poor vectors may have spoilt an accepted one, which is then open again.
  const auto passes = [&](Index j) {
    return (j < accepted_ || was_complete_) && excess(pairs_[j]) <= 1;
  };
  // Later vectors inherit the errors of those that they are kept away from.
  const bool is_last = std::ranges::all_of(std::span(order).first(width_), passes);
  const auto open = std::stable_partition(order.begin(), order.end(), [&](Index j) {
    return passes(j) && (is_last || j < accepted_ || pairs_[j].backward_error <= tol());
  });
  const Index before = std::count_if(order.begin(), open, [&](Index j) { return j < accepted_; });
  has_lost_ = before < accepted_;
  accepted_ = open - order.begin();
  has_grown_ = accepted_ > most_accepted_;
  most_accepted_ = std::max(most_accepted_, accepted_);
  may_narrow_ = may_narrow_ || has_grown_;
  was_narrow_ = std::exchange(width_, x_.cols) < x_.cols;
  if (is_full()) return;
  std::stable_sort(order.begin() + before, open, [&](Index i, Index j) {
    return transformation.magnitude(pairs_[i].value) > transformation.magnitude(pairs_[j].value);
  });
  reorder(order);
  if (accepted_ > before) purify(transformation, before);
}

template <Scalar T>
bool Harvest<T>::narrow(const Transformation<T>& transformation) {
  if (!may_narrow_ || !transformation.shift()) return false;
  const auto magnitude = [&](Index j) { return transformation.magnitude(pairs_[j].value); };
  std::vector<Index> order(x_.cols);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order.begin() + accepted_, order.end(), std::greater{}, magnitude);
  const double least = magnitude(order[accepted_]) * std::cbrt(kEpsilon<T>);
  const auto unseen = std::find_if(order.begin() + accepted_, order.end(), [&](Index j) {
    return magnitude(j) < least || (!was_complete_ && pairs_[j].backward_error > two_thirds());
  });
  if (unseen == order.begin() + accepted_ || unseen == order.end()) return false;
  may_narrow_ = false;
  width_ = unseen - order.begin();
  reorder(order);
  for (Appraisal& pair : std::span(pairs_).subspan(width_)) {
    pair.doubt = kInfinity;
    pair.is_least = false;
  }
  return true;
}

/// A later search can see much smaller μ only if what the accepted vectors hold of their modes is
/// right relative to itself. One more product sees to that, for vectors whose own μ is large.
template <Scalar T>
void Harvest<T>::purify(Transformation<T>& transformation, Index first) {
  Space<T>& space = pencil_.space;
  const Block<T> y = space.allocate(accepted_);
  space.copy(x_.leading(first), y.view.leading(first));
  apply_confined(pencil_, transformation, x_.leading(first), x_.columns({first, accepted_}),
                 y.view.columns_from(first));
  orthonormalize(space, y.view, first, {.uses_reflectors = false});
  std::vector<Appraisal> purified(pairs_.begin(), pairs_.begin() + accepted_);
  Appraiser<T>(pencil_, transformation, y.view, kInfinity).appraise(purified, accepted_);
  const Block<T> change = space.allocate(1);
  for (Index j = first; j < accepted_; ++j) {
    space.copy(y.view.at(j), change.view);
    space.add(-space.dots(x_.at(j), y.view.at(j)).front(), x_.at(j), change.view);
    if (space.norm(change.view) <= kDefaultTolerance<T> && purified[j].backward_error <= tol() &&
        purified[j].relative_residual <= tol())
      space.copy(y.view.at(j), x_.at(j));
  }
}

template <Scalar T>
void Harvest<T>::reorder(const std::vector<Index>& order) {
  pencil_.space.permute(x_, order);
  pairs_ = permuted(pairs_, order);
}

template <Scalar T>
std::optional<Index> Harvest<T>::sort() {
  const std::span<const Appraisal> open = open_pairs();
  const bool is_good = is_tolerable();
  const bool is_for_scale =
      was_complete_ && !is_good && std::ranges::all_of(open, [&](const Appraisal& pair) {
        return pair.relative_residual <= tol() || tol() >= kDefaultTolerance<T>;
      });
  const auto worst =
      std::ranges::max_element(open, {}, [&](const Appraisal& pair) { return excess(pair); });
  const Index column = accepted_ + (worst - open.begin());
  std::vector<double> values(pairs_.size());
  std::ranges::transform(pairs_, values.begin(), &Appraisal::value);
  const std::vector<Index> order = by_merit(End::Smallest, values);
  reorder(order);
  if (is_good) widen_to_ranks(pairs_);
  if (!is_for_scale) return std::nullopt;
  return std::ranges::find(order, column) - order.begin();
}

#define INSTANTIATE(T) template class Harvest<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
