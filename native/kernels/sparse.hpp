// Products with compressed sparse rows.
#pragma once

#include "kernels/pack.hpp"

namespace eigenkit::simd {

template <class Isa, Scalar T>
void multiply_sparse(SparseRows<T> a, Range rows, const T* x, T* y) {
  // Rows are short, and wider vectors cost more to assemble than they save.
  using P = Pack<Isa, T, std::min<int>(Isa::kVectorBytes, 2 * sizeof(T))>;
  for (Index i = rows.begin; i < rows.end; ++i) {
    const Index end = a.starts[i + 1];
    Index k = a.starts[i];
    typename P::Dot even{};
    typename P::Dot odd{};
    const auto add = [&](typename P::Dot& sum) {
      sum.add(P::load(a.values + k), P::gather(x, a.columns + k));
      k += P::kLanes;
    };
    while (k + 2 * P::kLanes <= end) {
      add(even);
      add(odd);
    }
    if (k + P::kLanes <= end) add(even);
    const typename P::Dot both{even.straight + odd.straight, even.crossed + odd.crossed};
    y[i] = both.unconjugated_total() + (k < end ? a.values[k] * x[a.columns[k]] : T{});
  }
}

template <class Isa, Scalar T>
void scatter_sparse(SparseRows<T> a, Range rows, const T* x, T* y) {
  for (Index i = rows.begin; i < rows.end; ++i) {
    const T factor = x[i];
    const Index end = a.starts[i + 1];
    EIGENKIT_UNROLL(2)
    for (Index k = a.starts[i]; k < end; ++k) y[a.columns[k]] += conjugate(a.values[k]) * factor;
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
