// Operators made of others, which they do not own.
#pragma once

#include "operators/block_operations.hpp"
#include "operators/operator.hpp"

namespace eigenkit {

/// second · first. `between` holds the vectors that pass from one to the other.
template <Scalar T>
class ProductOperator final : public Operator<T> {
 public:
  ProductOperator(Operator<T>& second, BlockOperations<T>& between, Operator<T>& first)
      : Operator<T>(second.rows(), first.cols()),
        second_(second),
        between_(between),
        first_(first) {}

  [[nodiscard]] double seconds(Index columns) const override {
    return first_.seconds(columns) + second_.seconds(columns);
  }

 private:
  void multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) override {
    if (passing_.view.cols < x.cols) passing_ = between_.allocate(x.cols);
    first_.apply(x, passing_.view.leading(x.cols));
    second_.apply(passing_.view.leading(x.cols), y);
  }

  Operator<T>& second_;
  BlockOperations<T>& between_;
  Operator<T>& first_;
  Block<T> passing_;
};

/// S A, where S negates the lower half of a vector.
template <Scalar T>
class FlippedOperator final : public Operator<T> {
 public:
  FlippedOperator(BlockOperations<T>& operations, Operator<T>& a)
      : Operator<T>(a.rows(), a.cols()), operations_(operations), a_(a) {}

  [[nodiscard]] double seconds(Index columns) const override { return a_.seconds(columns); }

 private:
  void multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) override {
    a_.apply(x, y);
    operations_.scale_lower_half(-1, y);
  }

  BlockOperations<T>& operations_;
  Operator<T>& a_;
};

}  // namespace eigenkit
