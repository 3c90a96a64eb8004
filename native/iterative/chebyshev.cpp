#include "iterative/chebyshev.hpp"

#include "iterative/few.hpp"

namespace eigenkit {
namespace {

/// Beyond this, the gap is below 10⁻⁶ of the spectrum, and another method does better.
constexpr Index kMostDegree = 4000;

/// Writes the pairs at one end, the outermost first, to the columns of `input.x`. Returns how far
/// out those reach that have not converged.
template <Scalar T>
double solve_end(ChaseInput<T> input, const KrylovSettings& settings, double sign, bool is_inexact,
                 ChebyshevOutcome& outcome) {
  const Index width = settings.basis_size;
  const ChaseParameters parameters{
      .nev = settings.count,
      .nex = width - settings.count,
      .tolerance = settings.tolerance,
      .max_iterations = settings.max_restarts,
      .max_degree = kMostDegree,
      .lanczos_runs = 1,
      .ramps_degrees = true,
      .is_inexact = is_inexact,
      .max_filtered =
          settings.max_seconds / input.op.filter_seconds(width) * static_cast<double>(width)};
  const Block<T> block = input.space.allocate(width);
  const MatrixView<T> wanted = std::exchange(input.x, block.view);
  const auto steps = make_hermitian_steps(input, sign);
  const ChaseOutcome found = run_chase(*steps, parameters, input.space.context().monitor);
  input.space.copy(block.view.leading(wanted.cols), wanted);

  for (Index j = 0; j < wanted.cols; ++j) outcome.values.push_back(sign * found.pairs.values[j]);
  double unsettled = -kInfinity;
  // A block has no blind spots, so one that has stopped just short of its aim is as good as done.
  for (Index j = 0; !found.is_at_floor && j < wanted.cols; ++j) {
    const double aim = settings.tolerance.at(found.pairs.values[j], found.norm);
    if (kFirstAim * found.pairs.residuals[j] <= aim) continue;
    outcome.is_complete = false;
    unsettled = std::max(unsettled, found.pairs.residuals[j] - found.pairs.values[j]);
  }
  // The first spare pair may be far from converged, so only half of the gap to it is trusted.
  const double last = found.pairs.values[wanted.cols - 1];
  const double next = width > wanted.cols
                          ? found.pairs.values[wanted.cols] - found.pairs.residuals[wanted.cols]
                          : last;
  const double stuck =
      found.is_at_floor ? std::ranges::max(std::span(found.pairs.residuals).first(wanted.cols)) : 0;
  outcome.beyond = stuck - std::midpoint(last, std::max(last, next));
  outcome.restarts += std::ssize(found.history);
  outcome.norm = std::max(outcome.norm, found.norm);
  outcome.single_products += steps->single_products();
  return unsettled;
}

}  // namespace

template <Scalar T>
ChebyshevOutcome run_chebyshev(const ChaseInput<T>& input, const KrylovSettings& settings,
                               bool is_inexact) {
  ChebyshevOutcome outcome;
  outcome.is_complete = true;
  if (settings.end != End::LargestMagnitude) {
    solve_end(input, settings, settings.end == End::Smallest ? 1 : -1, is_inexact, outcome);
    return outcome;
  }
  Space<T>& space = input.space;
  const Index count = settings.count;
  const Block<T> both = space.allocate(2 * count);
  ChaseInput<T> end = input;
  end.x = both.view.leading(count);
  double unsettled = solve_end(end, settings, -1, is_inexact, outcome);
  // Most spectra lean to one side, which a sample shows more cheaply than a second solve.
  const double beyond = outcome.beyond;
  const SamplePlan plan{.expected = {-beyond, kInfinity}, .most_steps = kMostDegree / 10};
  if (beyond > 0 && sample_spectrum(space, input.op, plan).verdict == Verdict::Inside) {
    space.copy(end.x, input.x);
    return outcome;
  }
  end.x = both.view.columns_from(count);
  unsettled = std::max(unsettled, solve_end(end, settings, 1, is_inexact, outcome));

  // The two ends may share vectors, so they are joined by a projection.
  const MatrixView<T> joined = both.view.leading(std::min(2 * count, space.dimension()));
  const Block<T> products = space.allocate(joined.cols);
  orthonormalize(space, joined);
  input.op.apply(joined, products.view);
  const std::vector<double> values = space.rayleigh_ritz(joined, products.view);
  std::vector<Index> order = by_merit(settings.end, values);
  outcome.beyond =
      std::max({beyond, outcome.beyond, joined.cols > count ? std::abs(values[order[count]]) : 0});
  order.resize(count);
  // An end may give few of the values, and what it has left unfinished is then of no account.
  if (!outcome.is_complete && 2 * unsettled < std::abs(values[order.back()])) {
    outcome.is_complete = true;
    outcome.beyond = std::max(outcome.beyond, 2 * unsettled);
  }
  for (Index j = 0; j < count; ++j) space.copy(joined.at(order[j]), input.x.at(j));
  outcome.values = permuted(values, order);
  return outcome;
}

#define INSTANTIATE(T) \
  template ChebyshevOutcome run_chebyshev(const ChaseInput<T>&, const KrylovSettings&, bool);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
