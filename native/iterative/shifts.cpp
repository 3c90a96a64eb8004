#include "iterative/shifts.hpp"

#include "core/error.hpp"
#include "core/machine.hpp"
#include "operators/band_inverse.hpp"

namespace eigenkit {
namespace {

/// A semidefinite matrix stays definite in rounding if it is shifted by this many ε of its scale.
constexpr double kDefiniteRoundings = 8;
/// Trial shifts are this times a power of two, which no eigenvalue is likely to be.
constexpr double kOddFactor = 0.7390851332151607;
/// A guess that proves too bold retreats by this factor.
constexpr double kRetreat = 8;

/// The scale of the vector that `inverse` magnifies most, and the distance of its value.
template <Scalar T>
std::pair<double, double> find_nearest(Pencil<T>& pencil, Operator<T>& inverse, double shift) {
  const Block<T> work = pencil.space.allocate(2);
  const MatrixView<T> x = work.view.at(0);
  const MatrixView<T> bx = work.view.at(1);
  pencil.space.draw_direction({}, x);
  double distance = 0;
  for (int step = 0; step < 2; ++step) {
    pencil.b ? pencil.b->op->apply(x, bx) : pencil.space.copy(x, bx);
    inverse.apply(bx, x);
    const int exponent = scale_columns_to_unit(pencil.context(), x).front();
    const double norm = pencil.space.norm(x);
    pencil.space.scale(1 / norm, x);
    distance = std::ldexp(1 / norm, -exponent);
  }
  return {pencil.scale_of(x, shift), distance};
}

/// The last exponent from `good` towards `bad` that is good.
template <class IsGood>
int bisect(int good, int bad, const IsGood& is_good) {
  while (std::abs(bad - good) > 1) {
    const int middle = std::midpoint(good, bad);
    (is_good(middle) ? good : bad) = middle;
  }
  return good;
}

}  // namespace

template <Scalar T>
Shifts<T>::Shifts(Pencil<T>& pencil)
    : pencil_(pencil),
      plan_(plan_factors<T>(pencil.context(), {&pencil.a, pencil.b ? &*pencil.b : nullptr})) {}

template <Scalar T>
FactorCosts Shifts<T>::costs(bool is_definite) const {
  return is_definite ? plan_.costs : BandInverse<T>::costs(plan_.ordering);
}

template <Scalar T>
double Shifts<T>::likely_side(double target) const {
  return pencil_.may_be_definite(1, target) ? 1 : pencil_.may_be_definite(-1, target) ? -1 : 0;
}

template <Scalar T>
double Shifts<T>::least_step() const {
  return kDefiniteRoundings * kEpsilon<T> * pencil_.softest();
}

/// side (A − shift B), ready to be factored.
template <Scalar T>
template <class Factors>
std::shared_ptr<Factors> Shifts<T>::assemble(double side, double shift, double bytes) {
  definite_.reset();
  require_memory(
      bytes, "factoring the shifted matrix, of band width " + std::to_string(band_width()) + ",",
      "pass a solve of your own");
  auto factors = std::make_shared<Factors>(pencil_.context(), plan_.ordering);
  factors->add(pencil_.a, static_cast<Real<T>>(side));
  const auto of_b = static_cast<Real<T>>(-side * shift);
  pencil_.b ? factors->add(*pencil_.b, of_b) : factors->add_identity(of_b);
  return factors;
}

template <Scalar T>
std::optional<Index> Shifts<T>::count_behind(double side, double shift, Index most) {
  const auto factors = assemble<EnvelopeFactor<T>>(side, shift, plan_.costs.bytes);
  std::optional<Index> count;
  if (most > 0) {
    count = factors->count_negative(most, pencil_.row_sizes(shift));
  } else if (!factors->factor_definite()) {
    count = 0;
  }
  if (count == 0) definite_ = ShiftedInverse<T>{factors, plan_.kind, shift, side};
  return count;
}

template <Scalar T>
ShiftedInverse<T> Shifts<T>::invert(double side, double shift) {
  if (auto last = std::exchange(definite_, {}); last && last->shift == shift && last->side == side)
    return std::move(*last);
  const auto factors = assemble<BandInverse<T>>(side < 0 ? -1 : 1, shift, costs(false).bytes);
  factors->factor(pencil_.row_sizes(shift));
  return {factors, plan_.kind, shift, side};
}

template <Scalar T>
ShiftedInverse<T> Shifts<T>::near(double target, double tol) {
  if (const double side = likely_side(target); side != 0) {
    const double step = least_step() + kDefiniteRoundings * kEpsilon<T> * std::abs(target);
    if (count_behind(side, target - side * step, 0)) return invert(side, target - side * step);
  }
  // If the shift is an eigenvalue, the rounding errors of the factors decide the inverse on its
  // eigenvectors, and not as a Hermitian matrix would. A step of half the tolerance outweighs them,
  // if it is taken at the scale of those vectors.
  const double step = std::min(tol, kDefaultTolerance<T>) / 2;
  const double scale = pencil_.softest() + std::abs(target);
  ShiftedInverse<T> shifted = invert(0, target - step * scale);
  shifted.target = target;
  if (pencil_.stiffest() < 4 * scale) return shifted;
  const auto [own_scale, distance] = find_nearest(pencil_, *shifted.inverse, target);
  if (distance < step * own_scale / 4) {
    shifted = {};
    shifted = invert(0, target - step * own_scale);
    shifted.target = target;
  }
  if (is_indistinct<T>(distance, own_scale)) shifted.singular_scale = own_scale;
  return shifted;
}

template <Scalar T>
std::optional<ShiftedInverse<T>> Shifts<T>::behind(const Frontier& frontier,
                                                   const Enclosures& found,
                                                   std::optional<Interval> guess) {
  // Positions are measured along the frontier's way.
  const double side = frontier.side;
  const double origin = side * frontier.origin;
  const auto is_clear = [&](double position) {
    const Index known = std::ranges::count_if(found, [&](Interval value) {
      return std::max(side * value.low, side * value.high) < position;
    });
    return position <= origin || count_behind(side, side * position, frontier.passed + known);
  };
  const auto settle_on = [&](double position) {
    const double shift = side * std::max(position, origin);
    if (!definite_ && found.empty() && frontier.passed == 0) count_behind(side, shift, 0);
    return invert(side, shift);
  };

  if (guess) {
    const double value = side * guess->centre();
    double step = 2 * guess->half_width();
    while (step > 0 && step < std::abs(value) / 2) {
      if (is_clear(value - step)) return settle_on(value - step);
      step *= kRetreat;
    }
  }
  const int bottom = std::ilogb(least_step());
  const int top = std::min(
      std::ilogb(pencil_.stiffest()) + (pencil_.b ? std::numeric_limits<Real<T>>::digits : 8),
      std::numeric_limits<Real<T>>::max_exponent - 2);
  const auto size = [](int exponent) { return std::ldexp(kOddFactor, exponent); };
  if (!is_clear(-least_step())) {
    const int exponent = bisect(top, bottom, [&](int trial) { return is_clear(-size(trial)); });
    if (exponent == top) return std::nullopt;
    ShiftedInverse<T> shifted = settle_on(-size(exponent));
    const auto [scale, distance] = find_nearest(pencil_, *shifted.inverse, shifted.shift);
    if (is_indistinct<T>(distance, scale)) shifted.singular_scale = scale;
    return shifted;
  }
  if (found.empty() && frontier.passed == 0) return settle_on(-least_step());
  const int exponent = bisect(bottom, top, [&](int trial) { return is_clear(size(trial)); });
  return settle_on(exponent == bottom ? -least_step() : kOddFactor * size(exponent));
}

template <Scalar T>
std::optional<Frontier> Shifts<T>::from_outer_end() {
  const double side = likely_side(0);
  if (side == 0 || !count_behind(side, -side * least_step(), 0)) return std::nullopt;
  return Frontier{-side};
}

template <Scalar T>
std::optional<Frontier> Shifts<T>::towards_zero(double origin, const Enclosures& found) {
  const double side = origin > 0 ? -1 : 1;
  const std::optional<Index> behind = count_behind(side, origin, pencil_.order());
  if (!behind) return std::nullopt;
  const Index known = std::ranges::count_if(found, [&](Interval value) {
    return std::min(side * value.low, side * value.high) < side * origin;
  });
  return Frontier{side, origin, std::max<Index>(*behind - known, 0)};
}

template <Scalar T>
void require_inverse(Pencil<T>& pencil, Operator<T>& solve, double shift, double tol) {
  Space<T>& space = pencil.euclidean;
  const Block<T> work = space.allocate(3);
  const MatrixView<T> x = work.view.at(0);
  const MatrixView<T> y = work.view.at(1);
  const MatrixView<T> product = work.view.at(2);
  space.randomize(x);
  solve.apply(x, y);
  const int exponent = scale_columns_to_unit(pencil.context(), y).front();
  const double length = std::max<double>(space.norm(y), kEpsilon<T>);
  space.scale(1 / length, y);
  space.scale(std::ldexp(1 / length, -exponent), x);
  pencil.a.op->apply(y, product);
  space.add(-1, product, x);
  pencil.b ? pencil.b->op->apply(y, product) : space.copy(y, product);
  space.add(shift, product, x);
  const double allowed = std::max<double>(10 * tol, std::sqrt(kEpsilon<T>));
  const Fit fit = pencil.fit(y, shift, x);
  if (fit.backward_error <= allowed || fit.relative_residual <= allowed) return;
  throw Error(ErrorCode::InvalidArgument,
              std::string("solve(x, y) must write the y for which (a - near ") +
                  (pencil.b ? "b" : "I") +
                  ") y = x, as accurately as tol; for a random x it did not");
}

#define INSTANTIATE(T)      \
  template class Shifts<T>; \
  template void require_inverse(Pencil<T>&, Operator<T>&, double, double);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
