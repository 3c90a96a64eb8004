// Thick-restart Lanczos (Wu and Simon, 2000) with full reorthogonalisation:
//
//     A V = V T + β v eᵀ,
//
// where T is tridiagonal, but for an arrow that couples the kept Ritz vectors to the next one.
#pragma once

#include "iterative/krylov.hpp"
#include "iterative/space.hpp"

namespace eigenkit {

template <Scalar T>
struct LanczosInput {
  Space<T>& space;
  /// Hermitian in the metric of the space.
  Operator<T>& op;
  /// Receives the eigenvectors, the most wanted first.
  MatrixView<T> x;
  ConstMatrixView<T> start{};
  /// Whether `op` is an inverse. The nearer to singular, the less exactly Hermitian that is, so
  /// each round begins and ends with a step of inverse iteration, which clears out what it does not
  /// magnify.
  bool is_inverse = false;
};

template <Scalar T>
KrylovOutcome run_lanczos(const LanczosInput<T>& input, const KrylovSettings& settings);

}  // namespace eigenkit
