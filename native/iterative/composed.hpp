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

/// w ← A x + carry w, and then y = Aᴴ w, for single vectors. `work` is w and a spare column.
template <Scalar T>
void apply_there_and_back(Operator<T>& a, BlockOperations<T>& left, ConstMatrixView<T> x,
                          double carry, MatrixView<T> work, MatrixView<T> y) {
  if (a.apply_fused(x.data, carry, work.data, y.data)) return;
  a.apply(x, work.at(1));
  left.mix(1, work.at(1), carry, work.at(0));
  a.apply(work.at(0), y, Op::Adjoint);
}

/// Aᴴ A.
template <Scalar T>
class NormalOperator final : public Operator<T> {
 public:
  NormalOperator(Operator<T>& a, BlockOperations<T>& left)
      : Operator<T>(a.cols(), a.cols()), a_(a), left_(left), work_(left.allocate(2)) {
    left.mix(0, work_.view.at(0), 0, work_.view.at(0));
  }

  [[nodiscard]] double seconds(Index columns) const override { return 2 * a_.seconds(columns); }

 private:
  void multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) override {
    for (Index j = 0; j < x.cols; ++j)
      apply_there_and_back(a_, left_, x.at(j), 0, work_.view, y.at(j));
  }

  Operator<T>& a_;
  BlockOperations<T>& left_;
  Block<T> work_;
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
