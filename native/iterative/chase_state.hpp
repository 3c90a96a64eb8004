// What the subspace iteration knows between two passes, from which it plans the next.
#pragma once

#include "iterative/chase.hpp"

namespace eigenkit {

struct ChaseState {
  const ChaseParameters& parameters;
  ChaseTraits traits;
  RitzPairs pairs{};
  /// The residuals before the last pass.
  std::vector<double> earlier_residuals{};
  /// How many of the active pairs are among the lowest nev.
  Index wanted = 0;
  Interval damped{};
  double norm = 0;
  Index max_degree = 0;
  /// While the block is still random, an estimate of the lowest position.
  std::optional<double> blind_lowest{};
  /// Whether the last pass did what it should, or else the block is a warm start. The Ritz values
  /// can then be taken for the lowest eigenvalues, with none missing between them.
  bool is_on_track = false;

  [[nodiscard]] Index last_wanted() const { return pairs.locked + wanted - 1; }
  [[nodiscard]] double tolerance(Index j) const {
    return parameters.tolerance.at(pairs.values[j], norm);
  }

  /// Where pair j lies on the axis of the filter, and roughly its residual there.
  [[nodiscard]] double position(Index j) const { return traits.position(pairs.values[j]); }
  [[nodiscard]] double residual(Index j) const {
    return pairs.residuals[j] * (traits.is_squared ? 2 * pairs.values[j] : 1);
  }
};

}  // namespace eigenkit
