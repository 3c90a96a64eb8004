// A = Q B Pᴴ for a tall A, by Householder reflectors from both sides, in 4mn² − 4n³/3 flops.
#pragma once

#include "dense/bidiagonal.hpp"

namespace eigenkit {

template <Scalar T>
class BidiagonalReduction {
 public:
  /// `a` must have entries below one. It keeps the reflectors of Q, and must outlive this.
  BidiagonalReduction(const Context& context, MatrixView<T> a);

  [[nodiscard]] const Bidiagonal<Real<T>>& b() const { return b_; }

  /// c ← Q c and c ← P c.
  void apply_left(const Context& context, MatrixView<T> c) const;
  void apply_right(const Context& context, MatrixView<T> c) const;

 private:
  Bidiagonal<Real<T>> b_;
  MatrixView<T> left_;
  Buffer<T> right_;
  std::vector<T> left_tau_;
  std::vector<T> right_tau_;
};

}  // namespace eigenkit
