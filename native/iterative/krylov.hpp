// Drives a Lanczos process to a few eigenpairs or singular triplets.
//
// A round grows a Krylov space from one vector, restarting on its best Ritz vectors whenever the
// basis is full, and then locks what has converged. One vector sees only one copy of a repeated
// value, and a caller's may miss more. So a cheap probe asks whether the rest of the space holds
// anything better, and new rounds start from random vectors until it does not.
#pragma once

#include <optional>

#include "core/monitor.hpp"
#include "iterative/wanted.hpp"
#include "operators/recurrence.hpp"

namespace eigenkit {

struct RitzEstimate {
  double value = 0;
  /// The norm of its residual.
  double bound = 0;
};

/// Its vectors are the locked ones, followed by the basis of the current round.
class KrylovProcess {
 public:
  virtual ~KrylovProcess() = default;

  [[nodiscard]] virtual Index dimension() const = 0;
  /// The largest Ritz value in size so far.
  [[nodiscard]] virtual double norm() const = 0;
  /// The nominal times of `extend` and of `estimate`.
  [[nodiscard]] virtual double step_seconds() const = 0;
  [[nodiscard]] virtual double estimate_seconds() const = 0;

  /// Starts a round. True if from a random vector.
  virtual bool begin(Index locked) = 0;
  virtual void extend() = 0;
  /// The best `count` Ritz values, the best first.
  virtual std::vector<RitzEstimate> estimate(Index count) = 0;
  /// Shrinks the basis to the span of the first `count` estimates, ready to be extended again.
  virtual void restart(Index count) = 0;
  /// Ends the round with their Ritz vectors at the head of the basis.
  virtual void extract(Index count) = 0;
  /// Improves the first `converged` of the `count` that were extracted, if the process has a way.
  /// The others must stay the Ritz vectors that they are, for the probe relies on their residuals.
  virtual void refine(Index /*converged*/, Index /*count*/) {}
  /// Vector j becomes what vector `order[j]` was.
  virtual void reorder(const std::vector<Index>& order) = 0;
  /// Whether `most_steps` show that all values outside the first `deflated` vectors lie in
  /// `expected`.
  virtual bool is_rest_within(Interval expected, Index deflated, Index most_steps) = 0;
};

struct KrylovSettings {
  Index count = 1;
  End end = End::Largest;
  Index basis_size = 0;
  /// A basis of this size doubles, up to `basis_size`, whenever it has taken half as many steps as
  /// the space has dimensions: by then a process that never restarts would be nearly done.
  Index first_basis_size = basis_size;
  Tolerance tolerance{};
  Index max_restarts = 0;
  /// Gives up after this nominal time.
  double max_seconds = kInfinity;
  /// A round locks no value that is this many times smaller than its best, whose rounding errors
  /// would swamp it.
  double trusted_range = kInfinity;
  /// The Ritz values that a restart discards; fewer if their relative gap to the wanted is small.
  std::optional<Index> shifts{};
  double least_relative_gap = 0;

  /// The vectors that a process needs room for.
  [[nodiscard]] Index capacity(Index dimension) const {
    return std::min(count + basis_size, dimension) + 1;
  }
};

struct KrylovOutcome {
  /// Of the first `count` vectors, the best first.
  std::vector<double> values;
  /// Whether the search ran its course, so that no value is missing.
  bool is_complete = false;
  Index restarts = 0;
  double norm = 0;
  /// If it did, no other value has a higher merit than this.
  double beyond = kInfinity;
};

/// `locked` has the values of vectors that the process holds already.
KrylovOutcome run_krylov(KrylovProcess& process, const KrylovSettings& settings, Monitor& monitor,
                         std::vector<double> locked = {});

}  // namespace eigenkit
