#include "dense/block_reflectors.hpp"

#include "dense/stripes.hpp"

namespace eigenkit {

template <Scalar T>
void BlockReflectors<T>::apply(const Context& context, MatrixView<T> z, Index stripe_width,
                               Index rows_per_product) const {
  const Kernels<T>& kernels = context.kernels<T>();
  const Index n = storage_.order();
  for_each_stripe(context, z, stripe_width, [&](MatrixView<T> stripe, const auto& advance) {
    const Buffer<T> scratch(stripe.rows * storage_.tile_size(), 2);
    for (Index i = storage_.tiles() - 1; i >= 0; --i) {
      const MatrixView<T> vh = v_adjoint(i);
      if (vh.cols == 0) continue;
      // With S = Zᴴ:  S ← S − ((S V) Tᴴ) Vᴴ
      const MatrixView<T> s = stripe.columns({n - vh.cols, n});
      const MatrixView<T> sv = scratch.piece(0, s.rows, vh.rows);
      const MatrixView<T> svt = scratch.piece(1, s.rows, vh.rows);
      multiply_by_strip(kernels, sv, s, vh, Op::Adjoint, Accumulate::Assign, rows_per_product);
      kernels.multiply(svt, sv, t_adjoint(i), {});
      multiply_by_strip(kernels, s, svt, vh, Op::None, Accumulate::Subtract, rows_per_product);
      advance(static_cast<double>(vh.cols * vh.cols) / static_cast<double>(n * n));
    }
  });
}

#define INSTANTIATE(T) template class BlockReflectors<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
