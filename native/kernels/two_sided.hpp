// The memory-bound steps of a Householder reduction, fused so that each entry of the matrix is
// loaded once for an update and the product that follows it. A few columns go together, to share
// the loads of the vectors.
#pragma once

#include "kernels/pack.hpp"
#include "kernels/vector.hpp"

namespace eigenkit::simd {

/// Rows `begin`..`end` of columns j..j + Width. Only the first vector can reach above the diagonal.
template <class P, Scalar T, bool Updates, bool Multiplies, int Width>
EIGENKIT_INLINE void hermitian_rows(MatrixView<T> a, Index j, Index begin, Index end,
                                    HermitianPass<T> pass) {
  using Vector = typename P::Vector;
  typename P::Factor by_v[Width] = {};
  typename P::Factor by_w[Width] = {};
  typename P::Factor by_x[Width] = {};
  typename P::Dot dots[Width] = {};
  EIGENKIT_UNROLL(16)
  for (int c = 0; c < Width; ++c) {
    if constexpr (Updates) by_v[c].set(-conjugate(pass.v[j + c]));
    if constexpr (Updates) by_w[c].set(-conjugate(pass.w[j + c]));
    if constexpr (Multiplies) by_x[c].set(pass.x[j + c]);
  }

  const auto step = [&]<bool OnDiagonal>(Index i) __attribute__((always_inline)) {
    const Vector v = Updates ? P::load(pass.v + i) : Vector{};
    const Vector w = Updates ? P::load(pass.w + i) : Vector{};
    const Vector x = Multiplies ? P::load(pass.x + i) : Vector{};
    Vector y = Multiplies ? P::load(pass.y + i) : Vector{};
    EIGENKIT_UNROLL(16)
    for (int c = 0; c < Width; ++c) {
      Vector entries = P::load(a.column(j + c) + i);
      if constexpr (Updates) {
        entries = by_v[c].add_to(by_w[c].add_to(entries, v), w);
        if constexpr (OnDiagonal) {
          const Vector below = P::lane_numbers() - static_cast<Real<T>>((j + c - i) * kParts<T>);
          entries = below >= 0 ? entries : Vector{};
          if constexpr (ComplexScalar<T>) entries = below == 1 ? Vector{} : entries;  // Im aⱼⱼ
        }
        P::store(a.column(j + c) + i, entries);
      }
      if constexpr (Multiplies) {
        y = by_x[c].add_to(y, entries);  // the column itself
        dots[c].add(entries, x);         // and its mirror image, the row
      }
    }
    if constexpr (Multiplies) P::store(pass.y + i, y);
  };
  step.template operator()<true>(begin);
  for (Index i = begin + P::kLanes; i < end; i += P::kLanes) step.template operator()<false>(i);

  if constexpr (Multiplies) {
    EIGENKIT_UNROLL(16)
    for (int c = 0; c < Width; ++c) {
      // The diagonal entry was in both the column and the row.
      const Real<T> twice = begin <= j + c ? std::real(a.column(j + c)[j + c]) : 0;
      pass.y[j + c] += dots[c].total() - twice * pass.x[j + c];
    }
  }
}

template <class Isa, Scalar T, bool Updates, bool Multiplies>
void hermitian_columns(MatrixView<T> a, Index first, HermitianPass<T> pass) {
  using P = Pack<Isa, T>;
  constexpr int kWidth = std::min(P::kLanes, (Updates && Multiplies ? 2 : 4) / kParts<T>);
  const Index whole = a.rows - a.rows % P::kLanes;
  const auto columns = [&]<int Width>(Index j) __attribute__((always_inline)) {
    if (j < whole) {
      hermitian_rows<P, T, Updates, Multiplies, Width>(a, j, j - j % P::kLanes, whole, pass);
    }
    if (whole == a.rows) return;
    for (Index c = j; c < j + Width; ++c) {
      hermitian_rows<typename P::Single, T, Updates, Multiplies, 1>(a, c, std::max(c, whole),
                                                                    a.rows, pass);
    }
  };
  for (Index j = first; j < a.cols;) {
    if (j % kWidth == 0 && j + kWidth <= a.cols) {
      columns.template operator()<kWidth>(j);
      j += kWidth;
    } else {
      columns.template operator()<1>(j++);
    }
  }
}

template <class Isa, Scalar T>
void hermitian_pass(MatrixView<T> a, Index first, const HermitianPass<T>& pass) {
  if (pass.v == nullptr) {
    hermitian_columns<Isa, T, false, true>(a, first, pass);
  } else if (pass.x == nullptr) {
    hermitian_columns<Isa, T, true, false>(a, first, pass);
  } else {
    hermitian_columns<Isa, T, true, true>(a, first, pass);
  }
}

/// a ← a − y vᴴ − u pᵀ with p = τ̄ (uᴴa − (uᴴy) vᴴ), for `Width` columns of `a`.
template <class Isa, Scalar T, int Width>
EIGENKIT_INLINE void update_and_reflect_columns(MatrixView<T> a, const T* y, const T* v,
                                                Reflector<T> h, T u_dot_y) {
  const T* const u = h.v;
  T u_dot_a[Width] = {};
  split_ragged<Isa, T>(a.rows, [&]<class P>(Index i, Index end) __attribute__((always_inline)) {
    typename P::Dot dots[Width] = {};
    for (; i < end; i += P::kLanes) {
      const auto us = P::load(u + i);
      EIGENKIT_UNROLL(16)
      for (int c = 0; c < Width; ++c) dots[c].add(us, P::load(a.column(c) + i));
    }
    EIGENKIT_UNROLL(16)
    for (int c = 0; c < Width; ++c) u_dot_a[c] += dots[c].total();
  });
  split_ragged<Isa, T>(a.rows, [&]<class P>(Index i, Index end) __attribute__((always_inline)) {
    typename P::Factor by_v[Width] = {};
    typename P::Factor by_p[Width] = {};
    EIGENKIT_UNROLL(16)
    for (int c = 0; c < Width; ++c) {
      by_v[c].set(-conjugate(v[c]));
      by_p[c].set(conjugate(h.tau) * (u_dot_y * conjugate(v[c]) - u_dot_a[c]));
    }
    for (; i < end; i += P::kLanes) {
      const auto us = P::load(u + i);
      const auto ys = P::load(y + i);
      EIGENKIT_UNROLL(16)
      for (int c = 0; c < Width; ++c) {
        T* entries = a.column(c) + i;
        P::store(entries, by_p[c].add_to(by_v[c].add_to(P::load(entries), ys), us));
      }
    }
  });
}

template <class Isa, Scalar T>
void update_and_reflect(MatrixView<T> a, const T* y, const T* v, Reflector<T> h) {
  constexpr int kWidth = 4 / kParts<T>;
  const T u_dot_y = dot<Isa>(a.rows, h.v, y);
  Index j = 0;
  for (; j + kWidth <= a.cols; j += kWidth) {
    update_and_reflect_columns<Isa, T, kWidth>(a.columns_from(j), y, v + j, h, u_dot_y);
  }
  for (; j < a.cols; ++j) {
    update_and_reflect_columns<Isa, T, 1>(a.columns_from(j), y, v + j, h, u_dot_y);
  }
}

}  // namespace eigenkit::simd
