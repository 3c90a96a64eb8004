// The steps of `chase.hpp` on any operator and block operations.
#pragma once

#include "iterative/chase.hpp"

namespace eigenkit {

template <Scalar T>
struct ChaseInput {
  Space<T>& space;
  Operator<T>& op;
  /// Whether `op` has a `single_copy`.
  bool has_single = false;
  /// The block of nev + nex columns, which ends up holding the Ritz vectors.
  MatrixView<T> x;
  ConstMatrixView<T> start{};
  QrSettings qr{};
};

/// For the lowest eigenpairs of `sign` H, where H is Hermitian in the metric of the space. Beside
/// the block it takes one more of that size, and up to three in the precision of the filter.
template <Scalar T>
std::unique_ptr<ChaseSteps> make_hermitian_steps(const ChaseInput<T>& input, double sign = 1);

/// For H = [A B; −conj B −conj A]. The operator is the positive definite S H, with S = diag(I, −I).
/// It takes four more blocks.
template <Scalar T>
std::unique_ptr<ChaseSteps> make_pseudo_hermitian_steps(const ChaseInput<T>& input);

/// What the two have in common: the block, its residuals, and the choice of precision.
template <Scalar T>
class BlockSteps : public ChaseSteps, protected ChaseInput<T> {
 public:
  explicit BlockSteps(const ChaseInput<T>& input)
      : ChaseInput<T>(input), residuals_(input.space.allocate(input.x.cols)) {}

  [[nodiscard]] ChaseTraits traits() const override {
    return {this->space.dimension(), kEpsilon<T>, false,
            this->has_single && !std::same_as<T, Single<T>>};
  }

  [[nodiscard]] Index single_products() const override {
    return single_op_ ? single_op_->products() : 0;
  }

  Index initialize_vectors(bool uses_start) override {
    const Index given = uses_start ? std::min(this->start.cols, this->x.cols) : 0;
    if (given > 0) this->space.copy(this->start.leading(given), this->x.leading(given));
    this->space.randomize(this->x.columns_from(given));
    return given;
  }

  void reorder(const std::vector<Index>& order) override {
    this->space.permute(this->x, order);
    this->space.permute(residuals_.view, order);
  }

 protected:
  /// Turns the products that `rayleigh_ritz` has left in the residual block into H x − sign θ x.
  void subtract_values(RitzPairs& pairs, double sign) {
    const Range active = pairs.active();
    for (Index j = active.begin; j < active.end; ++j)
      this->space.add(-sign * pairs.values[j], this->x.at(j), residuals_.view.at(j));
    std::ranges::copy(this->space.norms(residuals_.view.columns(active)),
                      pairs.residuals.begin() + active.begin);
  }

  Operator<Single<T>>& single_op() {
    if (!single_op_) single_op_ = this->op.single_copy();
    return *single_op_;
  }

  [[nodiscard]] Monitor& monitor() const { return this->space.context().monitor; }

  Block<T> residuals_;

 private:
  std::unique_ptr<Operator<Single<T>>> single_op_;
};

}  // namespace eigenkit
