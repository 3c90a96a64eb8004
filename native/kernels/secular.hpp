// The O(n²) loops of divide and conquer. Each is bound by one division an entry.
#pragma once

#include "kernels/pack.hpp"

namespace eigenkit::simd {

template <class Isa, RealScalar R>
SecularSum<R> secular_sum(Index count, const R* d, const R* z, SecularPoint<R> lambda) {
  SecularSum<R> total;
  split_ragged<Isa, R>(count, [&]<class P>(Index i, Index end) {
    typename P::Vector value{};
    typename P::Vector slope{};
    for (; i < end; i += P::kLanes) {
      const auto weight = P::load(z + i);
      const auto ratio = weight / ((P::load(d + i) - lambda.origin) - lambda.offset);
      value += weight * ratio;
      slope += ratio * ratio;
    }
    total.value += P::sum(value);
    total.slope += P::sum(slope);
  });
  return total;
}

template <class Isa, RealScalar R>
R secular_product(Index count, const R* origins, const R* offsets, const R* d, R pole) {
  R total = 1;
  split_ragged<Isa, R>(count, [&]<class P>(Index j, Index end) {
    auto product = P::splat(1);
    for (; j < end; j += P::kLanes) {
      product *= ((P::load(origins + j) - pole) + P::load(offsets + j)) / (P::load(d + j) - pole);
    }
    for (int lane = 0; lane < P::kLanes; ++lane) total *= product[lane];
  });
  return total;
}

template <class Isa, RealScalar R>
R secular_vector(Index count, const R* d, const R* z, SecularPoint<R> lambda, R scale, R* x) {
  R total = 0;
  split_ragged<Isa, R>(count, [=, &total]<class P>(Index i, Index end) {
    typename P::Vector squares{};
    for (; i < end; i += P::kLanes) {
      const auto entries =
          scale * P::load(z + i) / ((P::load(d + i) - lambda.origin) - lambda.offset);
      P::store(x + i, entries);
      squares += entries * entries;
    }
    total += P::sum(squares);
  });
  return total;
}

}  // namespace eigenkit::simd
