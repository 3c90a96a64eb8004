// Many Hermitian eigenproblems of one order: across threads, and if they are small across SIMD
// lanes.
#pragma once

#include "dense/plan.hpp"

namespace eigenkit {

/// Up to this order, one lane alone is as fast as the general solver.
inline constexpr Index kMaxLoneLaneOrder = 16;

struct BatchPlan {
  bool uses_lanes = false;
  int threads = 1;
  /// For a matrix that is solved alone. If it has several threads, the matrices take turns.
  Plan single;
};

template <Scalar T>
BatchPlan make_batch_plan(const Batch<T>& batch, const Kernels<T>& kernels, int threads);

/// Solves a batch of one. False, with the matrix unchanged, if it needs the general solver.
template <Scalar T>
bool solve_in_one_lane(const Kernels<T>& kernels, const Batch<T>& batch);

/// Throws an `ItemError` for the first matrix that fails.
template <Scalar T>
void solve_batch(const Context& context, const BatchPlan& plan, const Batch<T>& batch);

}  // namespace eigenkit
