// Back-transformations work on stripes: a few dozen eigenvectors, stored as the rows of Zᴴ so that
// SIMD lanes run across them. A stripe stays in one thread's cache while all the reflectors stream
// past it, and stripes need no synchronisation.
#pragma once

#include "core/buffer.hpp"
#include "dense/context.hpp"

namespace eigenkit {

/// Columns of zeros after a stripe, for groups of reflectors that reach past the last row.
inline constexpr Index kStripeOverhang = 16;

/// Calls `transform(stripe, advance)` on Zᴴ, about `width` eigenvectors at a time. The stripe
/// has `kStripeOverhang` extra columns. `advance(fraction)` is its checkpoint.
template <Scalar T, class Transform>
void for_each_stripe(const Context& context, MatrixView<T> z, Index width,
                     const Transform& transform) {
  if (z.cols == 0) return;
  // Stripes are whole register tiles if there are enough to go round, and else whole vectors.
  const Kernels<T>& kernels = context.kernels<T>();
  const Index threads = context.team.size();
  const bool is_plenty = z.cols >= 2 * threads * kernels.tile_rows && width >= kernels.tile_rows;
  const Index unit = is_plenty ? kernels.tile_rows : kernels.lanes;
  const Index units = ceil_div(z.cols, unit);
  const Index stripes = std::min(units, round_up(ceil_div(units, ceil_div(width, unit)), threads));
  const Index length = z.rows + kStripeOverhang;
  const Buffer<T> buffers(round_up(ceil_div(units, stripes) * unit * length, kLineScalars<T>),
                          std::min(threads, stripes));

  Team(static_cast<int>(std::min(threads, stripes))).for_each(stripes, [&](Index index, int slot) {
    const Range piece = even_piece(units, stripes, index);
    const MatrixView<T> vectors =
        z.columns({piece.begin * unit, std::min(piece.end * unit, z.cols)});
    const MatrixView<T> stripe = buffers.piece(slot, round_up(vectors.cols, kernels.lanes), length);
    const MatrixView<T> used = stripe.block(0, 0, vectors.cols, z.rows);
    set_zero(used.rows < stripe.rows ? stripe : stripe.columns_from(z.rows));
    copy_adjoint(vectors, used);
    transform(stripe, [&](double fraction) {
      const auto share = static_cast<double>(std::min(threads, stripes - index));
      context.monitor.advance(static_cast<double>(index) + fraction * share,
                              static_cast<double>(stripes));
    });
    copy_adjoint(used, vectors);
  });
}

}  // namespace eigenkit
