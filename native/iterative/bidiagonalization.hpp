// Lanczos bidiagonalisation (Golub and Kahan, 1965):
//
//     A V = U B,   Aᴴ U = V Bᵀ + β v eᵀ,
//
// for an upper bidiagonal B. A restart keeps the span of the best Ritz vectors and makes B
// bidiagonal again. That is the implicit restart with the other Ritz values as shifts, without its
// instability.
#pragma once

#include "iterative/krylov.hpp"
#include "iterative/space.hpp"

namespace eigenkit {

template <Scalar T>
struct BidiagonalizationInput {
  /// With no more columns than rows, it has no zero singular values but its own.
  Operator<T>& op;
  Space<T>& left;
  Space<T>& right;
  /// Receive the singular vectors, the most wanted first. The u of a zero value may come back zero.
  /// `u` may have no columns.
  MatrixView<T> u;
  MatrixView<T> v;
  /// One vector of the right space, or none.
  ConstMatrixView<T> start{};
};

/// What is left out takes the value that suits the problem.
struct TwoSidedSettings {
  std::optional<double> delta{};
  std::optional<double> eta{};
  bool is_classical = true;
  bool is_local_extended = true;
  /// An estimate of ‖A‖ to start from.
  double norm = 0;
};

/// Keeps both bases, under partial reorthogonalisation, as PROPACK does (Larsen, 1998).
template <Scalar T>
KrylovOutcome run_two_sided(const BidiagonalizationInput<T>& input, const KrylovSettings& settings,
                            const TwoSidedSettings& details = {});

/// Keeps only the right basis, which is the shorter. It is for the largest values alone.
template <Scalar T>
KrylovOutcome run_one_sided(const BidiagonalizationInput<T>& input, const KrylovSettings& settings);

}  // namespace eigenkit
