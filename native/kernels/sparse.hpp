// Products with compressed sparse rows.
#pragma once

#include "kernels/pack.hpp"

namespace eigenkit::simd {

/// Row i of a times x.
template <class Isa, Scalar T>
EIGENKIT_INLINE T gather_row(SparseRows<T> a, Index i, const T* x) {
  // Rows are short, and wider vectors cost more to assemble than they save.
  using P = Pack<Isa, T, std::min<int>(Isa::kVectorBytes, 2 * sizeof(T))>;
  const Index end = a.starts[i + 1];
  Index k = a.starts[i];
  typename P::Dot even{};
  typename P::Dot odd{};
  for (; k + P::kLanes <= end; k += P::kLanes) {
    even.add(P::load(a.values + k), P::gather(x, a.columns + k));
    std::swap(even, odd);
  }
  const typename P::Dot both{even.straight + odd.straight, even.crossed + odd.crossed};
  return both.unconjugated_total() + (k < end ? a.values[k] * x[a.columns[k]] : T{});
}

/// y += factor times the adjoint of row i.
template <class Isa, Scalar T>
EIGENKIT_INLINE void scatter_row(SparseRows<T> a, Index i, T factor, T* y) {
  const Index end = a.starts[i + 1];
  for (Index k = a.starts[i]; k < end; ++k) y[a.columns[k]] += conjugate(a.values[k]) * factor;
}

template <class Isa, Scalar T>
void multiply_sparse(SparseRows<T> a, Range rows, const T* x, T* y) {
  for (Index i = rows.begin; i < rows.end; ++i) y[i] = gather_row<Isa>(a, i, x);
}

template <class Isa, Scalar T>
void scatter_sparse(SparseRows<T> a, Range rows, const T* x, T* y) {
  for (Index i = rows.begin; i < rows.end; ++i) scatter_row<Isa>(a, i, x[i], y);
}

template <class Isa, Scalar T>
void multiply_and_scatter(SparseRows<T> a, Range rows, const T* x, Real<T> carry, T* w, T* y) {
  constexpr Index kAhead = 256;
  for (Index i = rows.begin; i < rows.end; ++i) {
    __builtin_prefetch(a.values + a.starts[i] + kAhead);
    __builtin_prefetch(a.columns + a.starts[i] + kAhead);
    w[i] = gather_row<Isa>(a, i, x) + carry * w[i];
    scatter_row<Isa>(a, i, w[i], y);
  }
}

template <class Isa, Scalar T>
void step_panel(SparseRows<T> a, Range rows, const PanelStep<T>& step) {
  using P = Pack<Isa, T>;
  using Vector = typename P::Vector;
  constexpr Index kWidth = kLineScalars<T>;
  constexpr int kVectors = kWidth / P::kLanes;
  const PanelStep<T> s = step;  // A copy, which no store can alias.
  const auto factors = [](const typename PanelStep<T>::Factors& all, int v) {
    return Pack<Isa, Real<T>>::load(all.data() + v * P::kReals);
  };
  for (Index i = rows.begin; i < rows.end; ++i) {
    Vector sums[kVectors];
    EIGENKIT_UNROLL(4)
    for (int v = 0; v < kVectors; ++v)
      sums[v] = P::load(s.current + i * kWidth + v * P::kLanes) * -s.centre;
    for (Index k = a.starts[i], end = a.starts[i + 1]; k < end; ++k) {
      typename P::Factor entry{};
      entry.set(a.values[k]);
      const T* const row = s.current + a.columns[k] * kWidth;
      EIGENKIT_UNROLL(4)
      for (int v = 0; v < kVectors; ++v)
        sums[v] = entry.add_to(sums[v], P::load(row + v * P::kLanes));
    }
    EIGENKIT_UNROLL(4)
    for (int v = 0; v < kVectors; ++v) {
      const Index at = i * kWidth + v * P::kLanes;
      P::store(s.other + at, factors(s.weight, v) * P::load(s.source + at) -
                                 factors(s.damping, v) * P::load(s.other + at) +
                                 factors(s.scale, v) * sums[v]);
    }
  }
}

}  // namespace eigenkit::simd
