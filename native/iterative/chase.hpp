// Chebyshev-accelerated subspace iteration for the lowest eigenpairs, after ChASE (Winkelmann,
// Springer and Di Napoli, 2019).
//
// The algorithm here decides, and sees only numbers: Ritz values, residual norms and degrees. The
// vectors belong to `ChaseSteps`, which has the part of ChASE's `ChaseBase`. Its block of
// nev + nex columns begins with the locked ones; the others are active, in ascending order.
#pragma once

#include <optional>

#include "iterative/orthonormalize.hpp"
#include "iterative/spectrum_sample.hpp"

namespace eigenkit {

struct ChaseParameters {
  Index nev = 1;
  Index nex = 0;
  Tolerance tolerance{};
  Index max_iterations = 25;
  /// Whether each vector gets the degree that its residual needs, or all get `degree`.
  bool optimizes_degrees = true;
  Index degree = 20;
  Index max_degree = 36;
  Index extra_degree = 2;
  Index lanczos_steps = 25;
  Index lanczos_runs = 4;
  QrSettings qr{};
  double decaying_rate = 1;
  double upper_bound_rate = 1;
  bool is_cluster_aware = true;
  bool mixes_precision = true;
  /// Whether degrees rise towards `max_degree` only as the estimates that they rest on settle.
  bool ramps_degrees = false;
  /// Whether the operator solves equations, whose rounding errors grow with their condition.
  bool is_inexact = false;
  /// Gives up once it expects to filter more vectors than this.
  double max_filtered = kInfinity;
};

struct RitzPairs {
  std::vector<double> values;
  std::vector<double> residuals;
  Index locked = 0;

  [[nodiscard]] Index size() const { return std::ssize(values); }
  [[nodiscard]] Range active() const { return {locked, size()}; }
};

struct FilterPass {
  Interval damped;
  /// One for each active column.
  std::vector<Index> degrees;
  bool is_single = false;
  /// Whether the locked vectors, which the filter would magnify too much, are projected out.
  bool deflates = false;
  /// Whether to multiply by H + θ as well. H² cannot tell λ from −λ, and the projection can only if
  /// the block has room for every copy of λ.
  bool separates_signs = false;
};

struct ChaseTraits {
  Index dimension = 0;
  double epsilon = 0;
  /// Whether the filter is a polynomial in H², and the wanted values are the lowest positive ones.
  bool is_squared = false;
  /// Whether a lower precision is on offer.
  bool has_single = false;

  /// Where an eigenvalue lies on the axis of the filter and of `lanczos`.
  [[nodiscard]] double position(double value) const { return is_squared ? value * value : value; }
};

class ChaseSteps {
 public:
  virtual ~ChaseSteps() = default;

  [[nodiscard]] virtual ChaseTraits traits() const = 0;
  /// The vectors multiplied so far in the lower precision.
  [[nodiscard]] virtual Index single_products() const = 0;

  /// Fills the block with random vectors; after the caller's, if asked. Returns how many those are.
  virtual Index initialize_vectors(bool uses_start) = 0;
  /// Samples the spectrum outside the first `deflated` columns of the block.
  virtual SpectrumSample lanczos(const SamplePlan& plan, Index deflated, bool is_single) = 0;
  virtual void filter(const FilterPass& pass, const RitzPairs& pairs) = 0;
  virtual QrForm orthonormalize(Index locked) = 0;
  /// These two renew the active values and residual norms.
  virtual void rayleigh_ritz(RitzPairs& pairs) = 0;
  virtual void residuals(RitzPairs& pairs) = 0;
  /// Column j becomes what column `order[j]` was.
  virtual void reorder(const std::vector<Index>& order) = 0;
};

struct ChaseIteration {
  Index active = 0;
  Index locked = 0;
  Index filtered = 0;
  Index max_degree = 0;
  double max_residual = 0;
  Interval damped{};
  bool is_single = false;
  QrForm qr = QrForm::CholeskyOnce;
};

struct ChaseOutcome {
  /// Ascending.
  RitzPairs pairs;
  bool is_converged = false;
  /// Whether it has stopped because the residuals are as small as rounding lets them be.
  bool is_at_floor = false;
  double norm = 0;
  Index lanczos_runs = 0;
  Index lanczos_steps = 0;
  /// The sum over `history`.
  Index filtered = 0;
  std::vector<ChaseIteration> history;
};

ChaseOutcome run_chase(ChaseSteps& steps, const ChaseParameters& parameters, Monitor& monitor);

}  // namespace eigenkit
