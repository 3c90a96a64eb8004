#include "iterative/chebyshev.hpp"

#include "iterative/few.hpp"

namespace eigenkit {
namespace {

/// Beyond this, the gap is below 10⁻⁶ of the spectrum, and another method does better.
constexpr Index kMostDegree = 4000;

/// Writes the pairs at one end, the outermost first, to the columns of `input.x`.
template <Scalar T>
void solve_end(ChaseInput<T> input, const KrylovSettings& settings, double sign,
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
      .max_filtered =
          settings.max_seconds / input.op.filter_seconds(width) * static_cast<double>(width)};
  const Block<T> block = input.space.allocate(width);
  const MatrixView<T> wanted = std::exchange(input.x, block.view);
  const auto steps = make_hermitian_steps(input, sign);
  const ChaseOutcome found = run_chase(*steps, parameters, input.space.context().monitor);
  input.space.copy(block.view.leading(wanted.cols), wanted);

  for (Index j = 0; j < wanted.cols; ++j) outcome.values.push_back(sign * found.pairs.values[j]);
  // A block has no blind spots, so one that has stopped just short of its aim is as good as done.
  for (Index j = 0; !found.is_at_floor && j < wanted.cols; ++j) {
    const double aim = settings.tolerance.at(found.pairs.values[j], found.norm);
    outcome.is_complete = outcome.is_complete && kFirstAim * found.pairs.residuals[j] <= aim;
  }
  outcome.restarts += std::ssize(found.history);
  outcome.norm = std::max(outcome.norm, found.norm);
  outcome.single_products += steps->single_products();
}

}  // namespace

template <Scalar T>
ChebyshevOutcome run_chebyshev(const ChaseInput<T>& input, const KrylovSettings& settings) {
  ChebyshevOutcome outcome;
  outcome.is_complete = true;
  if (settings.end != End::LargestMagnitude) {
    solve_end(input, settings, settings.end == End::Smallest ? 1 : -1, outcome);
    return outcome;
  }
  Space<T>& space = input.space;
  const Index count = settings.count;
  const Block<T> both = space.allocate(2 * count);
  ChaseInput<T> end = input;
  end.x = both.view.leading(count);
  solve_end(end, settings, -1, outcome);
  // Most spectra lean to one side, which a sample shows more cheaply than a second solve.
  const SamplePlan plan{.expected = {-outcome.values.back(), kInfinity},
                        .most_steps = kMostDegree / 10};
  if (outcome.values.back() > 0 &&
      sample_spectrum(space, input.op, plan).verdict == Verdict::Inside) {
    space.copy(end.x, input.x);
    return outcome;
  }
  end.x = both.view.columns_from(count);
  solve_end(end, settings, 1, outcome);

  // The two ends may share vectors, so they are joined by a projection.
  const MatrixView<T> joined = both.view.leading(std::min(2 * count, space.dimension()));
  const Block<T> products = space.allocate(joined.cols);
  orthonormalize(space, joined);
  input.op.apply(joined, products.view);
  const std::vector<double> values = space.rayleigh_ritz(joined, products.view);
  std::vector<Index> order = by_merit(settings.end, values);
  order.resize(count);
  for (Index j = 0; j < count; ++j) space.copy(joined.at(order[j]), input.x.at(j));
  outcome.values = permuted(values, order);
  return outcome;
}

#define INSTANTIATE(T) \
  template ChebyshevOutcome run_chebyshev(const ChaseInput<T>&, const KrylovSettings&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
