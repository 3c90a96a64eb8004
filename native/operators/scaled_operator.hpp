// Diagonal scalings of an operator whose vectors are in this process's memory.
#pragma once

#include <vector>

#include "core/buffer.hpp"
#include "operators/operator.hpp"

namespace eigenkit {

/// to = diag(factors) from. They may be the same block.
template <Scalar T>
void scale_rows(std::span<const double> factors, ConstMatrixView<T> from, MatrixView<T> to) {
  for (Index j = 0; j < to.cols; ++j) {
    for (Index i = 0; i < to.rows; ++i)
      to(i, j) = static_cast<T>(static_cast<Widened<T>>(from(i, j)) * factors[i]);
  }
}

/// F A F, for a positive diagonal F.
template <Scalar T>
class ScaledOperator final : public Operator<T> {
 public:
  ScaledOperator(std::shared_ptr<Operator<T>> a, std::vector<double> factors)
      : Operator<T>(a->rows(), a->cols()), a_(std::move(a)), factors_(std::move(factors)) {}

  [[nodiscard]] double seconds(Index columns) const override { return a_->seconds(columns); }

 private:
  void multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) override {
    const MatrixView<T> scaled = scratch_.view(x.rows, x.cols);
    scale_rows(factors_, x, scaled);
    a_->apply(scaled, y);
    scale_rows<T>(factors_, y, y);
  }

  std::shared_ptr<Operator<T>> a_;
  std::vector<double> factors_;
  Scratch<T> scratch_;
};

}  // namespace eigenkit
