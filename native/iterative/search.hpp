// One run of one method on a spectral transformation, away from the vectors that are known already.
#pragma once

#include "iterative/cost_model.hpp"
#include "iterative/transformation.hpp"

namespace eigenkit {

template <Scalar T>
struct SearchPlan {
  Strategy strategy;
  double tol = 0;
  /// The `Fit::scale` that the pairs are expected to have.
  double scale = 0;
  /// The nominal time after which an iteration gives up.
  double patience = kInfinity;
  std::optional<Index> max_iterations{};
  ConstMatrixView<T> start{};
  /// Orthonormal, and left out of the search.
  ConstMatrixView<T> known{};
};

struct SearchOutcome {
  bool is_complete = false;
  /// No μ that was not found has a higher merit, rounding errors included.
  double beyond = kInfinity;
  Index iterations = 0;
  /// Those with the single-precision copy of A.
  Index single_products = 0;
};

/// Fills `x` with approximate eigenvectors.
template <Scalar T>
SearchOutcome search(Pencil<T>& pencil, Transformation<T>& transformation,
                     const SearchPlan<T>& plan, MatrixView<T> x);

/// y = P H P x, for the transformed H and the projection P away from `known`, at any scale.
template <Scalar T>
void apply_confined(Pencil<T>& pencil, Transformation<T>& transformation, ConstMatrixView<T> known,
                    ConstMatrixView<T> x, MatrixView<T> y);

/// The memory of the dense solver.
template <Scalar T>
double direct_bytes(const Pencil<T>& pencil, Index count);

}  // namespace eigenkit
