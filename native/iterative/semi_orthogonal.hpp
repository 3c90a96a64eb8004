// One side of a Lanczos bidiagonalisation under partial reorthogonalisation (Simon, 1984; Larsen,
// 1998). The caller estimates the overlaps of each new vector with the old by a recurrence. Only
// when one passes δ are those above η removed, from this vector and the next. With δ ≤ √ε, the
// projected matrix is then that of the orthonormalised basis, to rounding.
#pragma once

#include "iterative/space.hpp"

namespace eigenkit {

struct Reorthogonalization {
  /// Zero keeps the basis orthonormal.
  double delta = 0;
  double eta = 0;
  /// Classical Gram-Schmidt, or else modified.
  bool is_classical = true;
  /// Whether each vector is orthogonalised once more against the last.
  bool is_local_extended = true;
};

template <Scalar T>
class SemiOrthogonalBasis {
 public:
  SemiOrthogonalBasis(Space<T>& space, Index capacity, Reorthogonalization settings);

  [[nodiscard]] Space<T>& space() const { return space_; }
  /// The locked vectors and then the basis.
  [[nodiscard]] MatrixView<T> vectors() const { return vectors_.view; }
  [[nodiscard]] MatrixView<T> span(Range range) const {
    return vectors().columns_from(locked_).columns(range);
  }
  [[nodiscard]] MatrixView<T> at(Index j) const { return span({j, j + 1}); }

  /// The estimated overlaps of the newest vector with each, itself included.
  [[nodiscard]] const std::vector<double>& overlaps() const { return overlaps_; }

  void begin(Index locked);

  /// Takes in the vector at `j = overlaps.size()`, whose overlaps before normalisation are
  /// estimated by those. Returns the norm that it had; zero if a random direction had to replace
  /// it.
  double admit(std::vector<double> overlaps, double operator_norm);

  /// Replaces the first `c.cols` of `c.rows` basis vectors with Q c, where Q is their orthonormal
  /// form.
  void rotate(ConstMatrixView<double> c);

  /// The same, but the vector after them is kept, made orthogonal to them, and put after the new.
  void rotate_and_carry(ConstMatrixView<double> c);

 private:
  [[nodiscard]] std::vector<Range> polluted() const;
  double purge(const std::vector<Range>& ranges, double size);
  double purge_all();

  Space<T>& space_;
  Reorthogonalization settings_;
  Block<T> vectors_;
  /// The overlap that rounding alone leaves.
  double noise_;
  Index locked_ = 0;
  std::vector<double> overlaps_;
  /// What the next vector must be purged of.
  std::vector<Range> owed_;
  /// The largest estimate for any two vectors.
  double worst_ = 0;
};

}  // namespace eigenkit
