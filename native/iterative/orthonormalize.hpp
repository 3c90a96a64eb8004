// CholeskyQR: X ← X R⁻¹, where XᴴX = RᴴR. It is all block products and one sum across processes,
// but loses orthogonality as ε κ². A second pass mends that up to κ ≈ ε^−½, and a first pass on a
// shifted Gram matrix up to κ ≈ 1/ε (Fukaya, Kannan, Nakatsukasa, Yamamoto and Yanagisawa, 2020).
#pragma once

#include "iterative/space.hpp"

namespace eigenkit {

enum class QrForm : std::uint8_t { CholeskyOnce, CholeskyTwice, ShiftedCholesky, Householder };

struct QrSettings {
  bool uses_cholesky = true;
  /// The condition number up to which one pass is enough.
  double one_pass_limit = 4;
  /// Reflectors put errors of ε into the first rows, however small those are. Gram-Schmidt does
  /// not.
  bool uses_reflectors = true;
};

/// Makes the columns of `x` from `fixed` on orthonormal, and orthogonal to the orthonormal ones
/// before them. Columns that depend on the others are replaced.
template <Scalar T>
QrForm orthonormalize(Space<T>& space, MatrixView<T> x, Index fixed = 0, QrSettings settings = {});

}  // namespace eigenkit
