// Lanczos bidiagonalisation with partial reorthogonalisation, as in PROPACK (Larsen, 1998):
//
//     A V = U B,   Aᴴ U = V Bᵀ + β v eᵀ,
//
// for an upper bidiagonal B. A restart keeps the span of the best Ritz vectors and makes B
// bidiagonal again. That is the implicit restart with the other Ritz values as shifts, without its
// instability.
#pragma once

#include "iterative/krylov.hpp"
#include "iterative/semi_orthogonal.hpp"

namespace eigenkit {

template <Scalar T>
struct BidiagonalizationInput {
  /// With no more columns than rows, it has no zero singular values but its own.
  Operator<T>& op;
  Space<T>& left;
  Space<T>& right;
  /// Receive the singular vectors, the most wanted first. The u of a zero value may come back zero.
  MatrixView<T> u;
  MatrixView<T> v;
  /// One vector of the right space, or none.
  ConstMatrixView<T> start{};
};

/// What is left out takes the value that suits the problem.
struct BidiagonalizationSettings {
  std::optional<double> delta{};
  std::optional<double> eta{};
  bool is_classical = true;
  bool is_local_extended = true;
  /// An estimate of ‖A‖ to start from.
  double norm = 0;
};

template <Scalar T>
KrylovOutcome run_bidiagonalization(const BidiagonalizationInput<T>& input,
                                    const KrylovSettings& settings,
                                    const BidiagonalizationSettings& details = {});

}  // namespace eigenkit
