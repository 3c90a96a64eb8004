// Matrix products on operands that are already in cache-sized, contiguous tiles.
//
// A tile of c stays in registers while columns of a are loaded as vectors and entries of b are
// broadcast. BLAS would first repack both operands, which for products as thin as a band costs a
// third of the time. A complex entry of b is broadcast as two real ones, into separate sums that
// are combined once at the end, so the inner loop is the same for all four types.
#pragma once

#include "kernels/pack.hpp"

namespace eigenkit::simd {

/// The complex or real sum held by the accumulators `sums[0..kParts)` of one column.
template <class P, Scalar T, Op op>
EIGENKIT_INLINE typename P::Vector combine(const typename P::Vector* sums) {
  if constexpr (RealScalar<T>) {
    return sums[0];
  } else if constexpr (op == Op::None) {
    return sums[0] + P::times_i(sums[1]);
  } else {
    return sums[0] - P::times_i(sums[1]);
  }
}

struct NoPrefetch {
  void step() {}
};

template <class P, Scalar T, Op op, int Height, int Width, class Cursor>
EIGENKIT_INLINE void product_tile(T* c, Index c_stride, const T* a, Index a_stride, const T* b,
                                  Index b_stride, Index depth, Accumulate mode, Cursor fetch) {
  using Vector = typename P::Vector;
  constexpr int kP = kParts<T>;
  const Index across = op == Op::None ? b_stride : 1;
  const Index down = op == Op::None ? 1 : b_stride;

  EIGENKIT_UNROLL(16)
  for (int j = 0; Width > 1 && j < Width; ++j) {
    EIGENKIT_UNROLL(16)
    for (int i = 0; i < Height * P::kLanes; i += kLineScalars<T>)
      __builtin_prefetch(c + i + j * c_stride);
  }

  Vector sums[Height][Width * kP] = {};
  EIGENKIT_UNROLL(4)
  for (Index k = 0; k < depth; ++k, a += a_stride, b += down) {
    fetch.step();
    Vector column[Height];
    EIGENKIT_UNROLL(16)
    for (int i = 0; i < Height; ++i) column[i] = P::load(a + i * P::kLanes);
    EIGENKIT_UNROLL(16)
    for (int j = 0; j < Width * kP; ++j) {
      const Vector entry = P::splat(parts_of(b + j / kP * across)[j % kP]);
      EIGENKIT_UNROLL(16)
      for (int i = 0; i < Height; ++i) sums[i][j] += column[i] * entry;
    }
  }

  const Vector sign = P::splat(mode == Accumulate::Subtract ? -1 : 1);
  EIGENKIT_UNROLL(16)
  for (int j = 0; j < Width; ++j) {
    EIGENKIT_UNROLL(16)
    for (int i = 0; i < Height; ++i) {
      T* target = c + i * P::kLanes + j * c_stride;
      const Vector sum = combine<P, T, op>(&sums[i][j * kP]);
      P::store(target, mode == Accumulate::Assign ? sum : P::load(target) + sign * sum);
    }
  }
}

/// One row of tiles, from column `j` on. Its slice of `a` stays in the first-level cache.
template <class Isa, class P, Scalar T, Op op, int Height, int Width>
[[gnu::noinline]] void product_row(MatrixView<T> c, ConstMatrixView<T> a, ConstMatrixView<T> b,
                                   Index row, Index j, Accumulate mode, Prefetcher<Isa>& fetch) {
  for (; j + Width <= c.cols; j += Width) {
    product_tile<P, T, op, Height, Width>(c.column(j) + row, c.stride, a.data + row, a.stride,
                                          op == Op::None ? b.column(j) : b.data + j, b.stride,
                                          a.cols, mode, fetch.next_loop(a.cols));
  }
  if constexpr (Width > 1) {
    if (j < c.cols) product_row<Isa, P, T, op, Height, Width / 2>(c, a, b, row, j, mode, fetch);
  }
}

template <class Isa, Scalar T>
void multiply(MatrixView<T> c, ConstMatrixView<T> a, ConstMatrixView<T> b,
              const ProductOptions& options) {
  assert(a.rows == c.rows);
  assert(options.op == Op::None ? b.rows == a.cols && b.cols == c.cols
                                : b.cols == a.cols && b.rows == c.cols);
  constexpr int kWidth = Isa::kTileColumns / kParts<T>;
  constexpr Index kRows = Index{Isa::kTileVectors} * Pack<Isa, T>::kLanes;
  Prefetcher<Isa> fetch(options.upcoming,
                        ceil_div(c.rows, kRows) * ceil_div(c.cols, kWidth) * a.cols);
  for_each_tile<Isa, T, Isa::kTileVectors>(0, c.rows, [&]<class P, int Height>(Index row) {
    if (options.op == Op::None) {
      product_row<Isa, P, T, Op::None, Height, kWidth>(c, a, b, row, 0, options.mode, fetch);
    } else {
      product_row<Isa, P, T, Op::Adjoint, Height, kWidth>(c, a, b, row, 0, options.mode, fetch);
    }
  });
}

template <class Isa, Scalar T>
void multiply_vector(T* y, ConstMatrixView<T> a, const T* x) {
  // With a single column, only a tall tile has enough independent sums to hide their latency.
  constexpr int kHeight = 12 / kParts<T>;
  for_each_tile<Isa, T, kHeight>(0, a.rows, [&]<class P, int Height>(Index row) {
    product_tile<P, T, Op::None, Height, 1>(y + row, 0, a.data + row, a.stride, x, 0, a.cols,
                                            Accumulate::Assign, NoPrefetch{});
  });
}

template <class Isa, Scalar T>
void multiply_both_ways(ConstMatrixView<T> a, const T* x, T* y, const T* u, T* w) {
  for_each_tile<Isa, T, Isa::kGroupVectors>(0, a.rows, [&]<class P, int Height>(Index row) {
    typename P::Vector sums[Height];
    typename P::Vector left[Height];
    EIGENKIT_UNROLL(16)
    for (int i = 0; i < Height; ++i) {
      sums[i] = P::load(y + row + i * P::kLanes);
      left[i] = P::load(u + row + i * P::kLanes);
    }
    for (Index j = 0; j < a.cols; ++j) {
      typename P::Factor factor{};
      factor.set(x[j]);
      typename P::Dot dot{};
      EIGENKIT_UNROLL(16)
      for (int i = 0; i < Height; ++i) {
        const auto entries = P::load(a.column(j) + row + i * P::kLanes);
        sums[i] = factor.add_to(sums[i], entries);
        dot.add(entries, left[i]);
      }
      w[j] += dot.total();
    }
    EIGENKIT_UNROLL(16)
    for (int i = 0; i < Height; ++i) P::store(y + row + i * P::kLanes, sums[i]);
  });
}

}  // namespace eigenkit::simd
