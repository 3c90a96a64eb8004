// Radix-4 Fourier transforms of a sequence of SIMD vectors, one transform in each lane, so that
// nothing ever crosses lanes. The forward pass leaves its output in digit-reversed order and the
// transposed pass takes its input so, which a convolution does not mind.
#pragma once

#include "kernels/pack.hpp"

namespace eigenkit::simd {

template <class Isa>
class Fourier {
  using T = std::complex<double>;
  using P = Pack<Isa, T>;
  using Vector = typename P::Vector;
  static constexpr Index kLanes = P::kLanes;

 public:
  /// Decimation in frequency. `roots[k * stride]` is exp(−2πi k / size).
  static void forward(Index size, T* x, const T* roots, Index stride) {
    pass<false>(size, x, roots, stride);
    for (Index k = 0; size > 4 && k < 4; ++k)
      forward(size / 4, x + k * size / 4 * kLanes, roots, 4 * stride);
  }

  /// The forward transform, then `mix` on each vector, then the transposed transform. Going depth
  /// first keeps each part in cache from the one to the other.
  static void correlate(Index size, T* x, const T* roots, Index stride, const T* table) {
    pass<false>(size, x, roots, stride);
    if (size <= 4) {
      for (Index k = 0; k < size; ++k) mix(x + k * kLanes, table + 2 * k * kLanes);
    } else {
      for (Index k = 0; k < size; k += size / 4)
        correlate(size / 4, x + k * kLanes, roots, 4 * stride, table + 2 * k * kLanes);
    }
    pass<true>(size, x, roots, stride);
  }

 private:
  /// x ← G x for the small Hankel matrix G(l, j) = g[l + j].
  EIGENKIT_INLINE static void mix(T* x, const T* g) {
    Vector of_real{};
    Vector of_imaginary{};
    EIGENKIT_UNROLL(4)
    for (Index j = 0; j < kLanes; ++j) {
      of_real += P::load(g + j) * x[j].real();
      of_imaginary += P::load(g + j) * x[j].imag();
    }
    P::store(x, of_real + P::times_i(of_imaginary));
  }

  EIGENKIT_INLINE static void butterfly(Vector (&v)[4]) {
    const Vector even_sum = v[0] + v[2];
    const Vector even_difference = v[0] - v[2];
    const Vector odd_sum = v[1] + v[3];
    const Vector odd_difference = P::times_i(v[3] - v[1]);
    v[0] = even_sum + odd_sum;
    v[1] = even_difference + odd_difference;
    v[2] = even_sum - odd_sum;
    v[3] = even_difference - odd_difference;
  }

  template <bool IsTransposed>
  EIGENKIT_INLINE static void pass(Index size, T* x, const T* roots, Index stride) {
    if (size == 2) {
      const Vector first = P::load(x);
      const Vector second = P::load(x + kLanes);
      P::store(x, first + second);
      P::store(x + kLanes, first - second);
    }
    const Index quarter = size / 4;
    for (Index i = 0; i < quarter; ++i) {
      Vector v[4];
      EIGENKIT_UNROLL(4)
      for (Index k = 0; k < 4; ++k) v[k] = P::load(x + (i + k * quarter) * kLanes);
      if (!IsTransposed) butterfly(v);
      EIGENKIT_UNROLL(3)
      for (Index k = 1; k < 4; ++k) {
        const T root = roots[i * k * stride];
        if (i > 0) v[k] = v[k] * root.real() + P::times_i(v[k]) * root.imag();
      }
      if (IsTransposed) butterfly(v);
      EIGENKIT_UNROLL(4)
      for (Index k = 0; k < 4; ++k) P::store(x + (i + k * quarter) * kLanes, v[k]);
    }
  }
};

}  // namespace eigenkit::simd
