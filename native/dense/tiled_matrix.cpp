#include "dense/tiled_matrix.hpp"

namespace eigenkit {

template <Scalar T>
void multiply_by_strip(const Kernels<T>& kernels, MatrixView<T> c, ConstMatrixView<T> a,
                       ConstMatrixView<T> b, Op op, Accumulate mode, Index step) {
  const auto step_at = [&](Index j) {
    return Range{std::min(j, b.cols), std::min(j + step, b.cols)};
  };
  for (Index j = 0; j < b.cols; j += step) {
    const Range now = step_at(j);
    const Range next = step_at(j + step);
    if (op == Op::None) {
      kernels.multiply(c.columns(now), a, b.columns(now),
                       {mode, op, {c.columns(next), b.columns(next)}});
    } else {
      kernels.multiply(c, a.columns(now), b.columns(now),
                       {mode, op, {a.columns(next), b.columns(next)}});
      if (mode == Accumulate::Assign) mode = Accumulate::Add;
    }
  }
}

template <Scalar T>
void update_strip_symmetrically(const Kernels<T>& kernels, const TiledMatrix<T>& a, Index i,
                                ConstMatrixView<T> pair, T* scratch) {
  const MatrixView<T> strip = a.strip(i);
  const Index half = pair.rows / 2;
  const MatrixView<T> left = packed_view(scratch, strip.rows, pair.rows);  // [Yᴴ Xᴴ]
  copy_adjoint(pair.block(half, 0, half, strip.rows), left.columns({0, half}));
  copy_adjoint(pair.block(0, 0, half, strip.rows), left.columns_from(half));
  multiply_by_strip(kernels, strip, left, pair, Op::None, Accumulate::Subtract);
}

#define INSTANTIATE(T)                                                                         \
  template void multiply_by_strip<T>(const Kernels<T>&, MatrixView<T>, ConstMatrixView<T>,     \
                                     ConstMatrixView<T>, Op, Accumulate, Index);               \
  template void update_strip_symmetrically<T>(const Kernels<T>&, const TiledMatrix<T>&, Index, \
                                              ConstMatrixView<T>, T*);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
