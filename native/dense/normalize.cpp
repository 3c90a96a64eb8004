#include "dense/normalize.hpp"

#include "core/error.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

constexpr Index kScalarsPerTask = 1 << 15;

/// Returns the phase.
template <Scalar T>
T normalize(const Context& context, Index count, T* x, int exponent) {
  const Kernels<T>& kernels = context.kernels<T>();
  const Real<T> squared_norm = std::real(kernels.dot(count, x, x));
  if (!std::isnormal(squared_norm * kEpsilon<T>)) {  // Its squares cannot be compared as they are.
    const Real<T> largest = largest_part(kernels, packed_view(x, count, 1));
    if (!std::isfinite(largest))
      throw Error(ErrorCode::Overflow,
                  "an eigenvector overflowed; the problem is too badly scaled");
    scale_by_power_of_two(context, count, x, -scale_exponent(largest));
    exponent += scale_exponent(largest);
  }
  T* const pivot = x + first_tied(count, x, largest_square(count, x));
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
