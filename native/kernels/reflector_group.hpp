// The kernel of the first back-transformation: S ← S − (S V) M Vᴴ, for a stripe S of eigenvectors
// stored as rows and a group V of reflectors, each one entry below the last:
//
//          ┌ 1 · · ┐
//          │ v 1 · │   head: reflector j starts in row j
//          │ v v 1 │
//      V = │ v v v │   body
//          │ · v v │
//          └ · · v ┘   tail
//
// SIMD lanes run across eigenvectors and entries of V are broadcast, so nothing is summed across
// lanes. S V stays in registers from the first pass through the second, and the zero corners of V
// are skipped at compile time.
#pragma once

#include "kernels/pack.hpp"
#include "kernels/product.hpp"

namespace eigenkit::simd {

/// Calls `body(row, first, end)` for each row of V with the reflectors that are not zero there.
template <int Group, class Cursor, class Body>
EIGENKIT_INLINE void for_each_group_row(Index rows, Cursor fetch, const Body& body) {
  const Index tail = rows - (Group - 1);
  EIGENKIT_UNROLL(16)
  for (int row = 0; row < Group - 1; ++row) body(row, 0, row + 1);
  EIGENKIT_UNROLL(2)
  for (Index row = Group - 1; row < tail; ++row) {
    fetch.step();
    body(row, 0, Group);
  }
  EIGENKIT_UNROLL(16)
  for (int row = 0; row < Group - 1; ++row) body(tail + row, row + 1, Group);
}

template <class P, Scalar T, int Group, int Height, class Isa>
[[gnu::noinline]] void reflect_tile(T* stripe, Index stride, Index rows, const T* block,
                                    Prefetcher<Isa>& fetch) {
  const Index body_rows = rows - 2 * (Group - 1);
  using Vector = typename P::Vector;
  constexpr int kP = kParts<T>;
  const Real<T>* const factor = parts_of(block);
  const Real<T>* const reflectors = parts_of(block + Group * Group);
  Vector p[Height][Group * kP] = {};

  // p = S V
  for_each_group_row<Group>(rows, fetch.next_loop(body_rows),
                            [&](Index row, int first, int end) __attribute__((always_inline)) {
                              Vector s[Height];
                              EIGENKIT_UNROLL(16)
                              for (int i = 0; i < Height; ++i)
                                s[i] = P::load(stripe + row * stride + i * P::kLanes);
                              EIGENKIT_UNROLL(16)
                              for (int j = 0; j < Group * kP; ++j) {
                                if (j < first * kP || j >= end * kP) continue;
                                const Vector entry = P::splat(reflectors[row * Group * kP + j]);
                                EIGENKIT_UNROLL(16)
                                for (int i = 0; i < Height; ++i) p[i][j] += s[i] * entry;
                              }
                            });

  // p ← p M, in place because M is lower triangular. A complex p is kept as the pair p, i p.
  EIGENKIT_UNROLL(16)
  for (int i = 0; i < Height; ++i) {
    EIGENKIT_UNROLL(16)
    for (int j = 0; j < Group; ++j) {
      p[i][j * kP] = combine<P, T, Op::None>(&p[i][j * kP]);
      if constexpr (ComplexScalar<T>) p[i][j * kP + 1] = P::times_i(p[i][j * kP]);
    }
    EIGENKIT_UNROLL(16)
    for (int j = 0; j < Group; ++j) {
      const Real<T>* column = factor + j * Group * kP;
      p[i][j * kP] *= P::splat(column[j * kP]);
      EIGENKIT_UNROLL(16)
      for (int k = 1; k < Group * kP; ++k) {
        if (k > j * kP) p[i][j * kP] += p[i][k] * P::splat(column[k]);
      }
      if constexpr (ComplexScalar<T>) p[i][j * kP + 1] = P::times_i(p[i][j * kP]);
    }
  }

  // S ← S − p Vᴴ
  for_each_group_row<Group>(rows, fetch.next_loop(body_rows),
                            [&](Index row, int first, int end) __attribute__((always_inline)) {
                              Vector s[Height];
                              EIGENKIT_UNROLL(16)
                              for (int i = 0; i < Height; ++i)
                                s[i] = P::load(stripe + row * stride + i * P::kLanes);
                              EIGENKIT_UNROLL(16)
                              for (int j = 0; j < Group * kP; ++j) {
                                if (j < first * kP || j >= end * kP) continue;
                                const Vector entry = P::splat(reflectors[row * Group * kP + j]);
                                EIGENKIT_UNROLL(16)
                                for (int i = 0; i < Height; ++i) {
                                  s[i] =
                                      j % kP == 0 ? s[i] - p[i][j] * entry : s[i] + p[i][j] * entry;
                                }
                              }
                              EIGENKIT_UNROLL(16)
                              for (int i = 0; i < Height; ++i)
                                P::store(stripe + row * stride + i * P::kLanes, s[i]);
                            });
}

template <class Isa, Scalar T, int Group>
void reflect_group(MatrixView<T> stripe, const T* block, const std::array<Upcoming, 2>& upcoming) {
  assert(stripe.cols >= 2 * (Group - 1));
  constexpr int kHeight = std::min(6, Isa::kGroupVectors * 4 / (Group * kParts<T>));
  constexpr Index kRows = Index{kHeight} * Pack<Isa, T>::kLanes;
  Prefetcher<Isa> fetch(upcoming,
                        2 * ceil_div(stripe.rows, kRows) * (stripe.cols - 2 * (Group - 1)));
  for_each_tile<Isa, T, kHeight>(0, stripe.rows, [&]<class P, int Height>(Index row) {
    reflect_tile<P, T, Group, Height>(stripe.data + row, stripe.stride, stripe.cols, block, fetch);
  });
}

}  // namespace eigenkit::simd
