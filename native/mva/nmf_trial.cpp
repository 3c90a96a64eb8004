#include "mva/nmf_trial.hpp"

#include "mva/nmf_algorithms.hpp"
#include "mva/tall.hpp"

namespace eigenkit::mva {
namespace {

/// Two columns are parallel if the sine of their angle is below this, and a component is idle if it
/// is this small a part of Y.
constexpr double kIdle = 1e-7;

/// Components at a smaller sine may all be crowding around one large feature, such as a spike or
/// an offset, from which no short step leads away.
constexpr double kCrowded = 0.03;

/// A loss is known to this many times its resolution.
constexpr double kRounding = 8;

/// The part of an average row or column of Y that its lifted zeros make up.
constexpr double kLift = 0.01;

/// Where the angle of two columns of `f` has less than this sine, moves their partners in `other`
/// together. Returns whether it did.
bool merge_parallel(const Context& context, ConstMatrixView<double> f, MatrixView<double> other,
                    double sine) {
  bool has_merged = false;
  const Buffer<double> gram(f.cols, f.cols);
  const MatrixView<double> s = gram.view();
  multiply_tall(context, f, f, s);
  for (Index j = 1; j < f.cols; ++j) {
    for (Index i = 0; i < j; ++i) {
      if (s(i, j) * s(i, j) <= (1 - sine * sine) * s(i, i) * s(j, j)) continue;
      context.kernels<double>().add_scaled(other.rows, s(i, j) / s(i, i), other.column(j),
                                           other.column(i));
      set_zero(other.at(j));
      has_merged = true;
    }
  }
  return has_merged;
}

/// Without weights the new spectrum leaves the fit as it is, and the next step can only gain by it.
void renew_idle(const Context& context, const Counts& y, std::uint64_t seed, Factors factors) {
  const Kernels<double>& kernels = context.kernels<double>();
  const auto [w, h] = factors;
  const double size = std::sqrt(y.sum / static_cast<double>(w.rows * h.rows * h.cols)) / 10;
  for (Index j = 0; j < h.cols; ++j) {
    const double square = kernels.dot(w.rows, w.column(j), w.column(j)) *
                          kernels.dot(h.rows, h.column(j), h.column(j));
    if (square > kIdle * kIdle * y.squared_norm) continue;
    set_zero(w.at(j));
    fill_at_random(seed + 1 + j, h.at(j));
    kernels.scale(h.rows, size, h.column(j), h.column(j));
  }
}

/// The divergence falls with an entry whose product with the quotient exceeds the sum of its
/// partner.
void lift_zeros(const Context& context, Counts& y, Factors factors, Factor side) {
  const MatrixView<double> f = side == Factor::W ? factors.w : factors.h;
  const std::vector<double> sums = column_sums(side == Factor::W ? factors.h : factors.w);
  const Buffer<double> product(f.rows, f.cols);
  y.multiply_quotient(context, factors, side, product.view());
  const double share = kLift * y.sum / static_cast<double>(f.rows * f.cols);
  for (Index j = 0; j < f.cols; ++j) {
    for (Index i = 0; i < f.rows; ++i) {
      if (product.view()(i, j) > (1 + kLift) * sums[j])
        f(i, j) = std::max(f(i, j), share / sums[j]);
    }
  }
}

/// Ends early once its steps shrink, and gain less than the share `pace` of the objective.
void descend(Iteration& iteration, double pace) {
  double objective = std::numeric_limits<double>::infinity();
  double gain = 0;
  for (Index step = 0; step < kTrialIterations; ++step) {
    iteration.advance();
    const double before = std::exchange(objective, iteration.objective(false));
    const double earlier = std::exchange(gain, before - objective);
    if (step > 1 && gain <= std::min(earlier, pace * objective)) return;
  }
}

}  // namespace

Trial::Trial(const Context& context, Counts& y, const NmfOptions& options, Factors rest)
    : context_(context),
      y_(y),
      options_(options),
      rest_(rest),
      w_(padded_length<double>(rest.w.rows), rest.w.cols),
      h_(rest.h.rows, rest.h.cols),
      is_divergence_(lowers_divergence(options.algorithm)) {
  const double rounding =
      is_divergence_ ? y.resolution * y.sum / std::sqrt(y.squared_norm) : y.misfit_resolution;
  loss_ = loss_of(rest) - kRounding * rounding;
  const bool has_merged = restart(kCrowded);
  const double by_squares = try_descent(true);
  gain_ = by_squares;
  if (!has_merged && !is_divergence_) return;
  // Components may be right to lie close, and a divergence is not least where the squares are.
  restart(kIdle);
  gain_ = try_descent(!is_divergence_);
  if (gain_ >= by_squares) return;
  restart(kCrowded);
  gain_ = try_descent(true);
}

double Trial::loss_of(Factors factors) const {
  return is_divergence_ ? y_.divergence(context_, factors) / std::sqrt(y_.squared_norm)
                        : make_sure_descent(context_, y_, factors)->objective(true);
}

bool Trial::restart(double sine) {
  const auto [w, h] = factors();
  copy(rest_.w, w);
  copy(rest_.h, h);
  const bool had_close_spectra = merge_parallel(context_, h, w, sine);
  const bool had_close_weights = merge_parallel(context_, w, h, sine);
  renew_idle(context_, y_, options_.seed, factors());
  return had_close_spectra || had_close_weights;
}

/// The multiplicative rules crawl on a plateau, so for a divergence the squares may go first.
double Trial::try_descent(bool lowers_squares) {
  const double pace = std::sqrt(options_.tol) / (3 * kTrialIterations);
  if (lowers_squares) descend(*make_sure_descent(context_, y_, factors()), pace);
  if (is_divergence_) {
    for (const Factor side : {Factor::W, Factor::H}) lift_zeros(context_, y_, factors(), side);
    const auto rules = make_iteration(context_, y_, {.algorithm = NmfAlgorithm::NmfKl}, factors());
    for (Index step = 0; step < kTrialIterations; ++step) rules->advance();
  }
  const double penalty = 2 * penalty_of(context_, y_, options_, factors().h) / y_.squared_norm;
  return loss_ - std::hypot(loss_of(factors()), std::sqrt(penalty));
}

}  // namespace eigenkit::mva
