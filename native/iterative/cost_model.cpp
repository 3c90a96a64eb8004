#include "iterative/cost_model.hpp"

#include "operators/rates.hpp"

namespace eigenkit {
namespace {

/// For the sake of speed alone, a basis may take this much memory, and have this many vectors.
constexpr double kGenerousBytes = 64e6;
constexpr double kGenerousBasis = 320;

/// The degree of a polynomial that resolves `count` values from all beyond the first `block`. The
/// k-th value of n lies about (k/n)^⅔ from the edge of a random or three-dimensional spectrum.
double typical_degree(Index order, Index count, Index block, double tol) {
  const auto depth = [&](Index k) {
    return std::pow(static_cast<double>(k) / static_cast<double>(order), 2.0 / 3);
  };
  const double gap = 0.7 * (depth(block + 1) - depth(count));
  return std::log(10 / tol) / (2 * std::sqrt(gap));
}

Index generous_basis(const ProblemCosts& costs) {
  return static_cast<Index>(std::min(kGenerousBytes / costs.vector_bytes, kGenerousBasis));
}

/// Restarts slow convergence, so a basis is as large as it can be for a tenth of the cost of a
/// product.
Index lanczos_basis(const ProblemCosts& costs, Index count) {
  const auto affordable = static_cast<Index>(costs.step_seconds / costs.basis_vector_seconds / 10);
  // Many values converge in under three steps each, and a restart would then be wasted.
  const bool has_room = static_cast<double>(3 * count) * costs.vector_bytes < kGenerousBytes / 8;
  return std::max(
      {2 * count + 20, has_room ? 3 * count : 0, std::min(affordable, generous_basis(costs))});
}

double lanczos_seconds(const ProblemCosts& costs, Index count, Index basis, double tol) {
  const auto k = static_cast<double>(count);
  // One vector has to resolve the wanted values from each other too. The last factor is measured.
  const double resolving =
      typical_degree(costs.order, count, basis / 2 + count, tol) * std::cbrt(k / 2 + 1) * 3.5;
  const double steps = 2.5 * k + (costs.is_separated ? 40 : resolving);
  const double cycles = 1 + 2 * steps / static_cast<double>(basis);
  return steps *
             (costs.step_seconds + 0.8 * static_cast<double>(basis) * costs.basis_vector_seconds) +
         cycles * rates::small_eigenproblem(basis);
}

double chebyshev_seconds(const ProblemCosts& costs, Index count, Index block, double tol) {
  constexpr double kIterations = 7;
  constexpr double kSampleSteps = 50;
  const auto width = static_cast<double>(block);
  const double extraction = width * costs.step_seconds / 8 +
                            width * width * costs.basis_vector_seconds / 3 +
                            rates::small_eigenproblem(block);
  return typical_degree(costs.order, count, block, tol) * costs.filter_seconds(block) *
             (costs.is_warm ? 0.5 : 1) +
         kIterations * extraction + kSampleSteps * costs.step_seconds;
}

}  // namespace

Strategy choose_strategy(const ProblemCosts& costs, const FewOptions& options, double tol) {
  const Index count = options.count;
  const Index roomy = round_up(count + std::max<Index>(count / 3, 6), costs.filter_lanes);
  const auto unless_given = [&](Index size) {
    return std::min(options.basis_size.value_or(size), costs.order);
  };
  const Index basis = lanczos_basis(costs, count);
  Strategy strategy{FewMethod::Lanczos, unless_given(basis),
                    unless_given(std::max(basis, generous_basis(costs))), unless_given(roomy)};
  double best = lanczos_seconds(costs, count, strategy.lanczos_basis, tol);
  if (costs.filter_seconds) {
    // Values of either sign take a solve at each end.
    const double ends = options.end == End::LargestMagnitude ? 2 : 1;
    const double filtered = ends * chebyshev_seconds(costs, count, strategy.chebyshev_block, tol);
    if (options.method ? options.method == FewMethod::Chebyshev : filtered < best)
      std::tie(best, strategy.method) = std::pair(filtered, FewMethod::Chebyshev);
  }
  strategy.iteration_seconds = costs.setup_seconds + costs.difficulty * best;
  if (costs.direct_seconds < strategy.iteration_seconds) strategy.method = FewMethod::Direct;
  strategy.method = options.method.value_or(strategy.method);
  return strategy;
}

}  // namespace eigenkit
