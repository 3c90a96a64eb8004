// How hard to filter each vector, and in which precision.
#pragma once

#include "iterative/chase.hpp"

namespace eigenkit {

struct FilterState {
  const ChaseParameters& parameters;
  ChaseTraits traits;
  const RitzPairs& pairs;
  /// The residuals before the last pass.
  const std::vector<double>& earlier_residuals;
  /// How many of the active pairs are among the lowest nev.
  Index wanted = 0;
  Interval damped;
  double norm = 0;
  Index max_degree = 0;
  /// While the block is still random, an estimate of the lowest position.
  std::optional<double> blind_lowest;
  /// Whether the Ritz values can be taken for the lowest eigenvalues, with none missing between
  /// them.
  bool is_on_track = false;
};

FilterPass plan_filter(const FilterState& state);

}  // namespace eigenkit
