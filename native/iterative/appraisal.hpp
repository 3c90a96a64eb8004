// How good a block of approximate eigenvectors is, whichever method has made it.
//
// The value θ of a vector is its Rayleigh quotient. The residual r has a part F = Xᴴr along the
// other vectors, and a rest that the spectral transformation turns into a correction. Each moves θ
// by its own size at most, and by its square over the gap if there is one.
#pragma once

#include "iterative/transformation.hpp"

namespace eigenkit {

struct Appraisal : Fit {
  double value = 0;
  /// What the error of the vector may have moved the value by.
  double error = 0;
  /// By how much a value that was not found may be more wanted; infinite if the search broke off.
  double doubt = 0;
  /// Its own scale, or that of a stiffer mode whose value cannot be told from it.
  double blurring_scale = 0;
  /// Whether it is zero, to its own accuracy, and no eigenvalue can be lower.
  bool is_least = false;
  /// On the distance to the eigenvalue, with all of these.
  double bound = 0;
};

template <Scalar T>
class Appraiser {
 public:
  /// The columns of `x` are orthonormal. `beyond` is that of `SearchOutcome`.
  Appraiser(Pencil<T>& pencil, Transformation<T>& transformation, MatrixView<T> x, double beyond)
      : pencil_(pencil), transformation_(transformation), x_(x), beyond_(beyond) {}

  /// Renews a pair for each column, the first `fixed` of which keep the errors that an earlier
  /// search has shown.
  void appraise(std::vector<Appraisal>& pairs, Index fixed);

  /// After `appraise` with an inverse: a step of inverse iteration x ← x − z, which also refines
  /// away the errors of its factors.
  void apply_corrections();

 private:
  void measure(std::vector<Appraisal>& pairs, Index fixed, MatrixView<T> r, MatrixView<T> bx);
  void bound_errors(std::vector<Appraisal>& pairs, Index fixed,
                    ConstMatrixView<double> couplings) const;
  [[nodiscard]] Standing standing(const Appraisal& pair) const;
  /// Sets the doubt and the bound, from the error of the pair or of its cluster.
  void conclude(Appraisal& pair, double error) const;

  Pencil<T>& pencil_;
  Transformation<T>& transformation_;
  MatrixView<T> x_;
  double beyond_;
  /// Of the columns that are not fixed: each z over its `units_`.
  Block<T> z_;
  std::vector<double> units_;
  std::vector<Correction> corrections_;
};

}  // namespace eigenkit
