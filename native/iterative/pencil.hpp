// The problem A x = λ B x in its equilibrated form, in which every other part of `eigsh` works.
#pragma once

#include "iterative/equilibration.hpp"
#include "iterative/inverse.hpp"
#include "iterative/wanted.hpp"

namespace eigenkit {

/// What the entries say of an approximate pair (θ, x), with r = A x − θ B x and U = W + |θ| V.
struct Fit {
  /// xᴴ U x: a relative change of ε in the entries moves the value by up to ε times this.
  double scale = 0;
  /// What the rounding of the entries, and of the products with them, may have moved it by.
  double noise = 0;
  /// ‖U^−½ r‖ / ‖U^½ x‖, which no diagonal scaling changes.
  double backward_error = 0;
  /// ‖r‖, and ‖r‖ / ((‖A‖ + |θ| ‖B‖) ‖x‖), in the rows as the caller has scaled them.
  double residual = 0;
  double relative_residual = 0;
};

template <Scalar T>
class Pencil {
 public:
  /// Scales the entries of the operands in place. Those without are checked for symmetry.
  Pencil(const Context& context, Operand<T> first, std::optional<Operand<T>> second,
         std::uint64_t seed);

  [[nodiscard]] const Context& context() const { return euclidean.context(); }
  [[nodiscard]] Index order() const { return euclidean.dimension(); }
  [[nodiscard]] bool has_entries() const { return a.has_entries() && (!b || b->has_entries()); }
  /// The caller's eigenvalues are ours times 2 to this power.
  [[nodiscard]] int value_exponent() const { return a.exponent - (b ? b->exponent : 0); }
  /// The vectors multiplied by A.
  [[nodiscard]] Index products() const { return given_a_->products() + accurate_products_; }

  /// An estimate of ‖A‖ from below, in the caller's rows. Without B, the methods improve it.
  [[nodiscard]] double norm() const { return a_norm_; }
  void note_norm(double norm);
  void estimate_norm();

  /// The least and greatest scales that a vector can have.
  [[nodiscard]] double softest() const { return std::min(softest_, cap_); }
  [[nodiscard]] double stiffest() const { return std::min(stiffest_, cap_); }
  /// The diagonal of W + |shift| V.
  [[nodiscard]] std::vector<double> row_sizes(double shift) const;
  /// Whether the diagonal allows side (A − shift B) to be positive semidefinite, and is not zero.
  [[nodiscard]] bool may_be_definite(double side, double shift) const;

  /// If the diagonal of A dominates its rows to within rounding, as a graph's Laplacian does: how
  /// far below zero that rounding lets a value lie (Gershgorin).
  [[nodiscard]] std::optional<double> depth_if_dominant() const;

  /// Weighs all rows alike, for entries that are known only to ε ‖A‖.
  void ignore_row_sizes();
  /// Gives the matrix-free operands entries, from their products with the identity.
  void read_entries();

  /// How B would be inverted, and its inverse; null without B. Throws `NotPositiveDefinite`.
  const InversePlan& metric_plan();
  Operator<T>* metric_inverse();
  /// The same refusal, for a solve that has no other use for the inverse.
  void require_definite_metric();

  /// From now on a sparse A multiplies with compensated sums, which beside a solve cost little.
  void multiply_carefully();
  /// y = A x.
  void multiply(ConstMatrixView<T> x, MatrixView<T> y);
  /// For one vector with xᴴ B x = 1.
  [[nodiscard]] double scale_of(ConstMatrixView<T> x, double value) const;
  [[nodiscard]] Fit fit(ConstMatrixView<T> x, double value, ConstMatrixView<T> r) const;

  /// An inverse of the caller's A − σB over 2^`a.exponent`, in our rows.
  [[nodiscard]] std::shared_ptr<Operator<T>> import_inverse(
      std::shared_ptr<Operator<T>> inverse) const;
  /// Takes directions from the caller's rows to ours, and eigenvectors back, with their phases.
  void import_directions(MatrixView<T> x) const;
  void export_vectors(MatrixView<T> x) const;

  Operand<T> a;
  std::optional<Operand<T>> b;
  /// Whether A came with entries, and so has a copy in single precision to offer.
  const bool is_stored;
  const std::unique_ptr<BlockOperations<T>> operations;
  Space<T> euclidean;
  /// In the metric of B.
  Space<T> space;

 private:
  [[nodiscard]] double a_weight(Index i) const {
    return std::min(rows_.a_weights[i], cap_ * rows_.b_weight(i));
  }

  std::shared_ptr<Operator<T>> given_a_;
  Equilibration rows_;
  double a_norm_ = 0;
  double b_norm_ = 1;
  /// The sum of a dense row may be far above the norm, which bounds its effect as well.
  double cap_ = kInfinity;
  /// Of a product with A and with B in working precision, in units of ε.
  std::array<double, 2> roundings_{};
  /// The part of W that comes from rounded entries; empty until the products are careful.
  std::vector<double> rounded_weights_;
  double softest_ = 0;
  double stiffest_ = 0;
  Index accurate_products_ = 0;
  std::array<TiledMatrix<T>, 2> read_;
  std::optional<InversePlan> metric_plan_;
  std::shared_ptr<Operator<T>> metric_inverse_;
  bool is_metric_checked_ = false;
};

}  // namespace eigenkit
