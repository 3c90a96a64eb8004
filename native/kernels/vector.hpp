// Operations on single vectors. They are too short, in a reduction, to bear the cost of a BLAS
// call.
#pragma once

#include "kernels/pack.hpp"

namespace eigenkit::simd {

template <class Isa, Scalar T>
T dot(Index count, const T* x, const T* y) {
  T total{};
  split_ragged<Isa, T>(count, [&]<class P>(Index i, Index end) {
    typename P::Dot even{};
    typename P::Dot odd{};
    for (; i + P::kLanes < end; i += 2 * P::kLanes) {
      even.add(P::load(x + i), P::load(y + i));
      odd.add(P::load(x + i + P::kLanes), P::load(y + i + P::kLanes));
    }
    if (i < end) even.add(P::load(x + i), P::load(y + i));
    total += even.total() + odd.total();
  });
  return total;
}

/// Columns of a basis that share each load of the vector.
inline constexpr int kColumnsAtOnce = 4;

template <class Isa, Scalar T, int Width = kColumnsAtOnce>
void add_overlaps(ConstMatrixView<T> a, const T* x, T* h) {
  Index j = 0;
  for (; j + Width <= a.cols; j += Width) {
    split_ragged<Isa, T>(a.rows, [=]<class P>(Index i, Index end) {
      typename P::Dot sums[Width] = {};
      for (; i < end; i += P::kLanes) {
        EIGENKIT_UNROLL(4)
        for (int k = 0; k < Width; ++k) sums[k].add(P::load(a.column(j + k) + i), P::load(x + i));
      }
      EIGENKIT_UNROLL(4)
      for (int k = 0; k < Width; ++k) h[j + k] += sums[k].total();
    });
  }
  if constexpr (Width > 1) add_overlaps<Isa, T, 1>(a.columns_from(j), x, h + j);
}

/// Goes backwards, to meet what `add_overlaps` has left in cache.
template <class Isa, Scalar T, int Width = kColumnsAtOnce>
void subtract_combination(ConstMatrixView<T> a, const T* h, T* x) {
  for (Index j = a.cols - Width; j >= 0; j -= Width) {
    split_ragged<Isa, T>(a.rows, [=]<class P>(Index i, Index end) {
      typename P::Factor factors[Width] = {};
      EIGENKIT_UNROLL(4)
      for (int k = 0; k < Width; ++k) factors[k].set(-h[j + k]);
      for (; i < end; i += P::kLanes) {
        auto sum = P::load(x + i);
        EIGENKIT_UNROLL(4)
        for (int k = 0; k < Width; ++k) sum = factors[k].add_to(sum, P::load(a.column(j + k) + i));
        P::store(x + i, sum);
      }
    });
  }
  if constexpr (Width > 1) subtract_combination<Isa, T, 1>(a.leading(a.cols % Width), h, x);
}

/// y = alpha x, plus y itself if `Adds`.
template <class Isa, Scalar T, bool Adds>
void scale(Index count, T alpha, const T* x, T* y) {
  split_ragged<Isa, T>(count, [=]<class P>(Index i, Index end) {
    typename P::Factor factor{};
    factor.set(alpha);
    for (; i < end; i += P::kLanes) {
      P::store(y + i, factor.add_to(Adds ? P::load(y + i) : typename P::Vector{}, P::load(x + i)));
    }
  });
}

template <class Isa, Scalar T>
Mismatch<Real<T>> average(Index count, T* x, const T* mirror) {
  using R = Real<T>;
  R* const ours = parts_of(x);
  const R* const theirs = parts_of(mirror);
  Mismatch<R> found;
  split_ragged<Isa, R>(count * kParts<T>, [&]<class P>(Index i, Index end) {
    using Vector = typename P::Vector;
    Vector entry{};
    Vector gap{};
    Vector poison{};  // Stays zero unless it meets an infinity or a NaN.
    for (; i < end; i += P::kLanes) {
      const Vector a = P::load(ours + i);
      const Vector b = P::load(theirs + i);
      const Vector step = b - a;
      P::store(ours + i, a + step * R{0.5});
      const Vector size = a > -a ? a : -a;
      const Vector distance = step > -step ? step : -step;
      entry = size > entry ? size : entry;
      gap = distance > gap ? distance : gap;
      poison += a * R{0} + b * R{0};
    }
    for (int lane = 0; lane < P::kLanes; ++lane) {
      found.largest_entry = std::max<R>(found.largest_entry, entry[lane]);
      found.largest_gap = std::max<R>(found.largest_gap, gap[lane]);
    }
    found.is_finite = found.is_finite && P::sum(poison) == 0;
  });
  return found;
}

}  // namespace eigenkit::simd
