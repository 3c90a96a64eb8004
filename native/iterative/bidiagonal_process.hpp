// What the two forms of Lanczos bidiagonalisation share: B, its singular triplets, and the right
// vectors. They differ in what they keep of the left ones.
#pragma once

#include "dense/bidiagonal.hpp"
#include "iterative/bidiagonalization.hpp"
#include "iterative/semi_orthogonal.hpp"

namespace eigenkit {

template <Scalar T>
class BidiagonalProcess : public KrylovProcess {
 public:
  BidiagonalProcess(const BidiagonalizationInput<T>& input, const KrylovSettings& settings,
                    Reorthogonalization of_right);

  [[nodiscard]] Index dimension() const override { return op_.cols(); }
  [[nodiscard]] double norm() const override { return norm_; }
  [[nodiscard]] double step_seconds() const override;
  [[nodiscard]] double estimate_seconds() const override;

  bool begin(Index locked) override;
  std::vector<RitzEstimate> estimate(Index count) override;
  bool is_rest_within(Interval expected, Index deflated, Index most_steps) override;

 protected:
  [[nodiscard]] const Context& context() const { return left_space_.context(); }
  /// The residual of estimate j is this times the next right vector.
  [[nodiscard]] double coupling(Index j) const {
    return b_.above.back() * p_.view()(b_.order() - 1, j);
  }
  /// The u of a zero value lies outside the range of A, where the recurrence cannot reach it.
  [[nodiscard]] bool lacks_left_vector(Index j) const;

  /// Restarts B and the right vectors. Returns the new left vectors in terms of the Ritz vectors.
  Buffer<double> restart_right(Index count);

  Operator<T>& op_;
  Space<T>& left_space_;
  SemiOrthogonalBasis<T> right_;
  /// Its last entry above the diagonal is β.
  Bidiagonal<double> b_;
  /// B = P Σ Qᵀ at the last estimate, the best first.
  std::vector<double> values_;
  Buffer<double> p_;
  Buffer<double> q_;
  double norm_ = 0;

 private:
  const KrylovSettings& settings_;
  ConstMatrixView<T> start_;
  /// Whether the wanted values were all near the largest at the last estimate.
  bool may_be_level_;
};

}  // namespace eigenkit
