#include "dense/normalize.hpp"

#include "core/error.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

constexpr Index kScalarsPerTask = 1 << 15;

template <Scalar T>
Real<T> largest_square(Index count, const T* x) {
  std::array<Real<T>, 4> largest{};  // Several chains hide the latency of a comparison.
  Index i = 0;
  for (; i + 4 <= count; i += 4) {
    for (Index k = 0; k < 4; ++k) largest[k] = std::max(largest[k], squared_magnitude(x[i + k]));
  }
  for (; i < count; ++i) largest[0] = std::max(largest[0], squared_magnitude(x[i]));
  return *std::max_element(largest.begin(), largest.end());
}

/// Returns the phase.
template <Scalar T>
T normalize(const Context& context, Index count, T* x, int exponent) {
  const Kernels<T>& kernels = context.kernels<T>();
  const Real<T> squared_norm = std::real(kernels.dot(count, x, x));
  if (!std::isfinite(squared_norm)) {
    throw Error(ErrorCode::Overflow, "an eigenvector overflowed; the problem is too badly scaled");
  }
  const auto tied = static_cast<Real<T>>(kTiedFraction * kTiedFraction) * largest_square(count, x);
  T* const pivot =
      std::find_if(x, x + count, [&](T entry) { return squared_magnitude(entry) >= tied; });
  const Real<T> size = std::abs(*pivot);
  const T phase = *pivot == size ? T{1} : conjugate(*pivot) / size;
  if (phase != T{1}) kernels.scale(count, phase, x, x);
  *pivot = size;
  scale_by_power_of_two(context, count, x, exponent);
  if (!std::isfinite(std::real(*pivot) / static_cast<Real<T>>(kTiedFraction))) {
    throw Error(ErrorCode::Overflow, "an eigenvector overflowed; scale b up");
  }
  return phase;
}

}  // namespace

template <Scalar T>
void normalize_phases(const Context& context, MatrixView<T> z, int exponent,
                      MatrixView<T> followers) {
  context.team.for_each_range(z.cols, ceil_div(kScalarsPerTask, z.rows), [&](Range range, int) {
    context.monitor.checkpoint();
    for (Index j = range.begin; j < range.end; ++j) {
      const T phase = normalize(context, z.rows, z.column(j), exponent);
      if (j < followers.cols)
        context.kernels<T>().scale(followers.rows, phase, followers.column(j), followers.column(j));
    }
  });
}

#define INSTANTIATE(T) \
  template void normalize_phases(const Context&, MatrixView<T>, int, MatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
