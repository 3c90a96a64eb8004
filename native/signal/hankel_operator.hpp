// The Hankel matrix H(p, q) = h[p + q], applied in O(N log N) and never formed.
//
// With L complex numbers in a SIMD vector, write p = La + l and q = Lb + j. Then
//
//     y[La + l] = Σⱼ Σ_b h[L(a + b) + l + j] x[Lb + j]:
//
// correlations of length N/L between lanes. In their Fourier transforms, each frequency is left
// with an L × L Hankel matrix. No index that matters reaches N, so nothing has to be padded against
// wrapping around, beyond a power of two.
#pragma once

#include "dense/context.hpp"
#include "operators/operator.hpp"

namespace eigenkit {

using Sample = std::complex<double>;

class HankelOperator final : public Operator<Sample> {
 public:
  HankelOperator(const Context& context, std::span<const Sample> h, Index rows);

  [[nodiscard]] double seconds(Index columns) const override;

 private:
  void multiply(Op op, ConstMatrixView<Sample> x, MatrixView<Sample> y) override;
  void tabulate(std::span<const Sample> h, Op op);

  const FourierKernels& kernels_;
  Index lanes_;
  /// The length of a transform.
  Index size_;
  Buffer<Sample> roots_;
  /// 2L numbers for each frequency: a column for H, and one for Hᴴ.
  Buffer<Sample> tables_;
  Buffer<Sample> work_;
};

}  // namespace eigenkit
