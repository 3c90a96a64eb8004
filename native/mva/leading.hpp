// The leading eigenpairs of a scatter matrix XᵀX, from the matrix or from passes over X.
#pragma once

#include <limits>
#include <vector>

#include "mva/row_map.hpp"

namespace eigenkit::mva {

/// What taking a direction out of a vector leaves of it, relatively.
inline constexpr double kProjectionError = 8 * kEpsilon<double>;

/// The error of the eigenvalues of a scatter matrix of this order, relative to the largest.
double scatter_rounding(Index order);

struct LeadingPairs {
  /// Descending, and none below zero.
  std::vector<double> values;
  /// ‖XᵀX v − λ v‖, or a bound on it.
  std::vector<double> residuals;
  bool is_converged = true;
};

/// Squaring leaves an error of ε λ₁ in every value. So a round keeps those within this factor of
/// its largest, and so ten digits of each, or all that single precision holds.
constexpr double trusted_range(bool is_single) { return is_single ? 1e8 : 1e6; }

/// The leading values of a round that are within the trusted range, and above `blur`.
std::vector<double> trusted_values(const LeadingPairs& pairs, double blur, bool is_single);

/// From the upper triangle of `scatter`. `vectors` receives as many as it has columns.
LeadingPairs leading_pairs(const Context& context, ConstMatrixView<double> scatter,
                           MatrixView<double> vectors);

struct BlockKrylovSettings {
  /// At least the number of pairs wanted, so that every copy of a repeated value is found.
  Index block = 0;
  /// A residual passes below either of these fractions.
  double of_largest = 0;
  double of_value = 0;
  /// The largest eigenvalue of all, if it is among the locked.
  double locked_largest = 0;
  Index most_passes = 0;
  std::uint64_t seed = 0;
};

/// The vectors in the basis for such a block.
Index krylov_basis(Index block);

/// By block Lanczos with thick restarts, reading X once a step. The first `locked` columns of
/// `vectors` are eigenvectors already; the rest receive the leading ones orthogonal to those.
LeadingPairs leading_pairs(const Context& context, RowMap& x, MatrixView<double> vectors,
                           Index locked, const BlockKrylovSettings& settings);

}  // namespace eigenkit::mva
