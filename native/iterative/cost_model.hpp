// Which method should be fastest, and with how large a basis, on the nominal machine of
// `rates.hpp`.
//
// An iteration's length depends on gaps that nobody knows beforehand, so the model assumes those at
// the edge of a typical spectrum. Where the dense solver is possible, an iteration gets only as
// long as that would take, and a wrong guess costs a factor of two at most.
#pragma once

#include <functional>

#include "iterative/few.hpp"

namespace eigenkit {

struct ProblemCosts {
  /// The length of the vectors of the Krylov space, and their bytes, those of a left space
  /// included.
  Index order = 0;
  double vector_bytes = 0;
  /// Of a step of the Lanczos process, without and for each vector of its basis.
  double step_seconds = 0;
  double basis_vector_seconds = 0;
  /// Of a filter step on that many columns; empty if the filter cannot solve the problem.
  std::function<double(Index)> filter_seconds{};
  /// Columns that the filter takes for the price of one.
  Index filter_lanes = 1;
  /// Of a factorisation that any iteration needs first.
  double setup_seconds = 0;
  /// Infinite if the dense solver cannot be used.
  double direct_seconds = kInfinity;
  /// How many times longer than usual an iteration is expected to be.
  double difficulty = 1;
  /// Whether an inverse has made the wanted values stand out.
  bool is_separated = false;
  /// Whether the caller has an approximation to all the wanted vectors.
  bool is_warm = false;
};

struct Strategy {
  FewMethod method = FewMethod::Direct;
  Index lanczos_basis = 0;
  /// What that may grow to.
  Index largest_basis = 0;
  Index chebyshev_block = 0;
  /// Of the iteration that was asked for, or else of the faster one, with its set-up.
  double iteration_seconds = 0;
};

Strategy choose_strategy(const ProblemCosts& costs, const FewOptions& options, double tol);

}  // namespace eigenkit
