#pragma once

#include "blas/blas.hpp"
#include "dense/context.hpp"
#include "operators/operator.hpp"
#include "operators/rates.hpp"

namespace eigenkit {

/// A dense matrix of any shape.
template <Scalar T>
class GeneralOperator final : public Operator<T> {
 public:
  GeneralOperator(const Context& context, Buffer<T> a)
      : Operator<T>(a.view().rows, a.view().cols), context_(context), a_(std::move(a)) {}

  [[nodiscard]] MatrixView<T> entries() const { return a_.view(); }

  [[nodiscard]] double seconds(Index columns) const override {
    return rates::dense_product<T>(static_cast<double>(this->rows() * this->cols()),
                                   static_cast<double>(columns));
  }

 private:
  static constexpr Index kSharedEntries = 1 << 16;

  void multiply(Op op, ConstMatrixView<T> x, MatrixView<T> y) override {
    const MatrixView<T> a = entries();
    context_.team.only_if(a.rows * a.cols >= kSharedEntries)
        .for_each_piece(y.rows, [&](Range range, Index /*piece*/) {
          blas::multiply(op, op == Op::None ? a.row_range(range) : a.columns(range), x,
                         y.row_range(range));
        });
  }

  Context context_;
  Buffer<T> a_;
};

}  // namespace eigenkit
