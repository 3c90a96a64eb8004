#include "mva/nmf.hpp"

#include "dense/scaling.hpp"
#include "mva/nmf_algorithms.hpp"
#include "mva/nmf_start.hpp"
#include "mva/nmf_trial.hpp"
#include "mva/tall.hpp"

namespace eigenkit::mva {
namespace {

void multiply_by(const Context& context, double factor, MatrixView<double> f) {
  for (Index j = 0; j < f.cols; ++j)
    context.kernels<double>().scale(f.rows, factor, f.column(j), f.column(j));
}

/// The part of the exponent of Y that H takes.
int exponent_of_h(const Context& context, const Counts& y, const NmfOptions& options,
                  MatrixView<double> h) {
  if (options.fixes_h) return scale_exponent(largest_part(context.kernels<double>(), h));
  return normalizes_w(options.algorithm) ? y.exponent : y.exponent / 2;
}

void start(const Context& context, Counts& y, const NmfOptions& options, Factors factors) {
  if (options.fixes_h) {
    if (options.has_w) return;
    for (Index j = 0; j < factors.w.cols; ++j) std::fill_n(factors.w.column(j), factors.w.rows, 1);
    return multiply_by(
        context, options.algorithm == NmfAlgorithm::Hals ? 0 : best_multiple(context, y, factors),
        factors.w);
  }
  if (options.start != NmfStart::Random && !options.has_w && !options.has_h) {
    start_from_svd(context, y, options.start == NmfStart::NndsvdFilled, options.seed, factors);
  } else {
    if (!options.has_w) fill_at_random(options.seed, factors.w);
    if (!options.has_h) fill_at_random(~options.seed, factors.h);
  }
  if (!options.fits_start) return;
  const double root = std::sqrt(best_multiple(context, y, factors));
  for (const MatrixView<double> f : {factors.w, factors.h}) multiply_by(context, root, f);
}

/// PyMca waits for a fall, which may never come once a trial has moved the factors: NMFKL measures
/// the squares, and those can rise while it lowers the divergence.
bool has_settled(const NmfOptions& options, double before, double after, double resolution,
                 bool has_moved) {
  constexpr double kPyMcaRise = 1e-12;
  const double change = after - before;
  if (options.stops_as_pymca)
    return -options.tol < change && change <= (has_moved ? options.tol : kPyMcaRise);
  return std::abs(change) < options.tol * std::max(after, options.tol) ||
         (options.tol > 0 && after < 4 * resolution);
}

/// PyMca's Newton steps are not guarded, and can leave a fit that is worse than none.
bool has_collapsed(const NmfOptions& options, double objective) {
  return options.algorithm == NmfAlgorithm::Fnmai && options.tol > 0 && objective >= 1;
}

/// The gain of a trial that passes. It has built up over many iterations of a slow method, hence
/// the root. Where PyMca's own rule applies, it is overruled only if the fit is plainly unfinished.
double allowed_gain(const NmfOptions& options, double loss) {
  // A misfit below tol is as good as none, and a divergence goes with its square.
  const double least = std::pow(options.tol, lowers_divergence(options.algorithm) ? 2 : 1);
  if (!options.stops_as_pymca) return std::sqrt(options.tol) * std::max(loss, least);
  constexpr double kPyMcaTol = 1e-5;
  constexpr double kPlainShare = 1.0 / 3;
  const double root = std::sqrt(std::max(options.tol, kPyMcaTol));
  return std::min(root, loss * std::max(kPlainShare, kTrialIterations * root));
}

bool is_zero(const Context& context, Factors factors) {
  return largest_part(context.kernels<double>(), factors.w) == 0 ||
         largest_part(context.kernels<double>(), factors.h) == 0;
}

/// Whether another method may go on from where this one stalls. It would know nothing of a penalty,
/// nor of zeros that the caller has placed for a multiplicative rule to keep.
bool may_take_over(const NmfOptions& options, Factors start) {
  const auto pins_zeros = [&](Factor side, ConstMatrixView<double> f) {
    bool has_zero = false;
    for (Index j = 0; j < f.cols; ++j)
      has_zero |= std::ranges::count(std::span(f.column(j), f.rows), 0) > 0;
    return has_zero && keeps_zeros(options.algorithm, side);
  };
  return !has_penalty(options) && !(options.has_w && pins_zeros(Factor::W, start.w)) &&
         !(options.has_h && pins_zeros(Factor::H, start.h));
}

void require_bounded(double objective, Index iterations) {
  if (is_finite(objective)) return;
  throw Error(ErrorCode::NotConverged,
              iterations == 0
                  ? "the start is too large for the data; scale it down"
                  : "the factors grew without bound in iteration " + std::to_string(iterations) +
                        "; lower the step, or use another algorithm or start");
}

NmfReport iterate(const Context& context, Counts& y, const NmfOptions& options, Factors factors) {
  auto iteration = make_iteration(context, y, options, factors);
  NmfReport report{.objective = iteration->objective(false)};
  require_bounded(report.objective, 0);
  const bool can_go_on = may_take_over(options, factors);
  bool has_moved = false;
  const bool hands_over = !lowers_divergence(options.algorithm);
  Index next_trial = 2;  // PyMca does not measure its start.
  for (Index done = 1; done <= options.max_iterations && !report.is_converged; ++done) {
    context.monitor.advance(static_cast<double>(done - 1),
                            static_cast<double>(options.max_iterations));
    iteration->advance();
    const double before = std::exchange(report.objective, iteration->objective(false));
    report.history.push_back(report.objective);
    require_bounded(report.objective, done);
    const bool is_at_rest =
        has_settled(options, before, report.objective, y.resolution, has_moved) ||
        has_collapsed(options, report.objective);
    if (!is_at_rest || done < next_trial) continue;
    if (options.fixes_h) {  // That problem is convex, and starts clear of the traps.
      report.is_converged = true;
      break;
    }

    const Trial trial(context, y, options, factors);
    report.is_converged =
        trial.gain() <= allowed_gain(options, trial.loss()) && !is_zero(context, factors);
    next_trial = done + std::max(kTrialIterations, done / 4);
    if (report.is_converged || !can_go_on || done == options.max_iterations) continue;
    copy(trial.factors().w, factors.w);
    copy(trial.factors().h, factors.h);
    normalize_w(context, options.algorithm, factors);
    has_moved = true;
    if (hands_over) iteration = make_sure_descent(context, y, factors);
  }
  if (!report.history.empty())
    report.history.back() = report.objective = iteration->objective(true);
  if (has_moved && hands_over) normalize_w(context, options.algorithm, factors);
  return report;
}

}  // namespace

NmfReport factorize(const Context& context, Counts& y, const NmfOptions& options, Factors factors) {
  if (y.sum == 0) {
    set_zero(factors.w);
    if (!options.fixes_h) set_zero(factors.h);
    return {.is_converged = true};
  }
  // PyMca's floor would swallow the faint rows and channels of data that span many decades.
  if (!options.stops_as_pymca) y.floor = squared_magnitude(y.resolution) * y.sum / y.entries;
  const int h_exponent = exponent_of_h(context, y, options, factors.h);
  const auto rescale = [&](int sign) {
    scale_by_power_of_two(context, factors.w, sign * (y.exponent - h_exponent));
    scale_by_power_of_two(context, factors.h, sign * h_exponent);
  };
  rescale(-1);
  context.monitor.phase("start", [&] { start(context, y, options, factors); });
  NmfReport report =
      context.monitor.phase("iterate", [&] { return iterate(context, y, options, factors); });
  rescale(1);
  return report;
}

}  // namespace eigenkit::mva
