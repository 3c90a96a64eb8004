#include "iterative/chase_interval.hpp"

namespace eigenkit {
namespace {

/// A pass that gains this much has had a good interval, whatever was expected of it.
constexpr double kGoodGain = 100;

/// The last pair that means something: an oblique projection can give values far outside the
/// spectrum.
Index top_pair(const ChaseState& state) {
  const RitzPairs& pairs = state.pairs;
  Index j = pairs.size() - 1;
  while (state.traits.is_squared && j > state.last_wanted() &&
         2 * pairs.residuals[j] > pairs.values[j])
    --j;
  return j;
}

/// Where a Ritz value would be without the part of its vector that lies in the damped interval, if
/// that part were spread over it as a semicircle, whose variance is a quarter of e².
double purified(const ChaseState& state, Index j) {
  const double residual = state.residual(j);
  const double reach = state.damped.centre() - state.position(j) + state.damped.half_width() / 4;
  return state.position(j) -
         residual * residual / std::max({reach, residual, std::numeric_limits<double>::min()});
}

}  // namespace

double warm_lower_edge(const ChaseState& state) {
  double edge = state.position(state.parameters.nev - 1);
  for (Index j = state.parameters.nev; j < state.pairs.size(); ++j)
    edge = std::max(edge, purified(state, j));
  return edge;
}

/// The top of the block is the best edge, unless the block ends inside a cluster: it then closes in
/// on the wanted values and would halt them. So the edge follows it far down only while the filter
/// does less than it should, which is the sign of eigenvalues outside both block and interval.
double next_lower_edge(const ChaseState& state, double gain, bool is_first_pass) {
  const double rate = state.traits.is_squared ? std::pow(state.parameters.decaying_rate, 2) : 1;
  const double wanted = state.position(state.last_wanted());
  const Index top = top_pair(state);
  const double old_gap = state.damped.low - wanted;
  double gap = state.position(top) * rate - wanted;
  // A top that is far from converged is no reason to raise an edge that is new or has worked.
  const double least = is_first_pass ? old_gap / 2 : state.is_on_track ? old_gap : gap;
  gap = std::min(gap, std::max(purified(state, top) * rate - wanted, least));
  if (gap < old_gap / 4 && state.is_on_track) return wanted + 3 * old_gap;
  if (gap < old_gap / 4 && gain > kGoodGain) return state.damped.low;
  return wanted + std::max(gap, old_gap / 8);
}

Interval mended_interval(const ChaseState& state) {
  const auto& [values, residuals, locked] = state.pairs;
  const ChaseTraits& traits = state.traits;
  double high = state.damped.high;
  const double wanted = state.position(state.last_wanted());
  const double lowest =
      state.blind_lowest.value_or(traits.is_squared && wanted >= high ? 0 : wanted);
  // No Ritz value can lie above the interval, unless its upper end was wrong.
  const Index top = top_pair(state);
  const double slack = traits.is_squared ? std::min(2 * residuals[top], values[top]) : 0;
  const double reached = traits.position(values[top] - slack);
  if (reached >= high) high = reached + (reached - lowest) / 50;

  const double span = std::max(high - lowest, 16 * traits.epsilon * traits.position(state.norm));
  // With this gap, a pass of the highest degree gains a factor of two.
  const double least_gap = span * 0.5 / std::pow(state.max_degree, 2);
  return {std::clamp(state.damped.low, lowest + least_gap, lowest + 0.9 * span), lowest + span};
}

}  // namespace eigenkit
