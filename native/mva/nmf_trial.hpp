// Whether factors at which an algorithm has come to rest are a stationary point of its loss.
//
// An objective that no longer falls proves nothing: a multiplicative rule cannot leave a zero,
// clipped least squares have fixed points of their own, a first-order rule crawls where the
// components are nearly parallel, and one that is zero or repeats another has no gradient. So a
// copy of the factors is freed from those traps and given to a descent that rests only where the
// Karush-Kuhn-Tucker conditions hold. What that gains measures the distance from such a point, at
// any scale of the data and of the components.
#pragma once

#include "mva/nmf.hpp"

namespace eigenkit::mva {

inline constexpr Index kTrialIterations = 10;

class Trial {
 public:
  /// Runs it. It refers to its arguments.
  Trial(const Context& context, Counts& y, const NmfOptions& options, Factors rest);

  /// ‖Y − W Hᵀ‖ / ‖Y‖ or KL(Y ‖ W Hᵀ) / ‖Y‖ at rest, less its rounding errors.
  [[nodiscard]] double loss() const { return loss_; }
  /// How far the trial lowers that, beyond what the algorithm's penalty could account for.
  [[nodiscard]] double gain() const { return gain_; }
  /// Where it ended.
  [[nodiscard]] Factors factors() const {
    return {w_.view().row_range({0, rest_.w.rows}), h_.view()};
  }

 private:
  [[nodiscard]] double loss_of(Factors factors) const;
  /// Copies the factors at rest, merges components within this sine of each other, and renews the
  /// idle ones. Returns whether it merged any.
  bool restart(double sine);
  /// Returns the gain.
  double try_descent(bool lowers_squares);

  const Context& context_;
  Counts& y_;
  const NmfOptions& options_;
  Factors rest_;
  Buffer<double> w_;
  Buffer<double> h_;
  bool is_divergence_;
  double loss_ = 0;
  double gain_ = 0;
};

}  // namespace eigenkit::mva
