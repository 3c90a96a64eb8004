// Every block is scaled so that its largest entry is near one. The stages can then square any
// entry without overflow, and treat whatever underflows as negligible. Scaling by a power of two
// is exact, so it costs no accuracy.
#pragma once

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "dense/symmetry.hpp"
#include "dense/tiled_matrix.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit {

/// An even e for which `largest` / 2ᵉ lies in [¼, 1). Even, so that its square root is exact too.
template <RealScalar R>
int scale_exponent(R largest) {
  int exponent = 0;
  std::frexp(largest, &exponent);
  return exponent + (exponent % 2 != 0 ? 1 : 0);
}

/// `what` names a result that its type cannot hold.
template <RealScalar R>
[[noreturn]] void refuse_overflow(const std::string& what) {
  throw Error(ErrorCode::Overflow, what + " is beyond " + to_text(std::numeric_limits<R>::max()) +
                                       ", the largest number of its type; scale the matrix down");
}

/// 2ᵉ `value`, as a result.
template <RealScalar R>
R restore_scale(double value, int exponent, const char* what) {
  const double restored = std::ldexp(value, exponent);
  if (!(std::abs(restored) <= std::numeric_limits<R>::max())) refuse_overflow<R>(what);
  return static_cast<R>(restored) + R{0};  // Adding 0 turns −0 into 0.
}

/// 2ᵉ x, for any e.
template <Scalar T>
T times_power_of_two(T x, int exponent) {
  if constexpr (ComplexScalar<T>) {
    return {std::ldexp(x.real(), exponent), std::ldexp(x.imag(), exponent)};
  } else {
    return std::ldexp(x, exponent);
  }
}

/// The largest real or imaginary part in `a`; infinite if any is not finite.
template <Scalar T>
Real<T> largest_part(const Kernels<T>& kernels, MatrixView<T> a) {
  Real<T> largest = 0;
  const Index run = a.rows == a.stride ? a.cols : 1;
  for (Index j = 0; j < a.cols; j += run) {
    const auto found = kernels.average(a.rows * run, a.column(j), a.column(j));
    if (!found.is_finite) return std::numeric_limits<Real<T>>::infinity();
    largest = std::max(largest, found.largest_entry);
  }
  return largest;
}

/// x ← 2ᵉ x.
template <Scalar T>
void scale_by_power_of_two(const Context& context, Index count, T* x, int exponent) {
  using R = Real<T>;
  constexpr int kLargestStep = std::numeric_limits<R>::max_exponent - 2;  // 2ᵉ itself may overflow.
  while (exponent != 0) {
    const int step = std::clamp(exponent, -kLargestStep, kLargestStep);
    context.kernels<R>().scale(count * kParts<T>, std::ldexp(R{1}, step), parts_of(x), parts_of(x));
    exponent -= step;
  }
}

template <Scalar T>
void scale_by_power_of_two(const Context& context, MatrixView<T> a, int exponent) {
  if (a.rows == a.stride) {
    scale_by_power_of_two(context, a.rows * a.cols, a.data, exponent);
  } else {
    for (Index j = 0; j < a.cols; ++j)
      scale_by_power_of_two(context, a.rows, a.column(j), exponent);
  }
}

/// Divides `a` by a power of two near its `largest` entry, and returns that exponent.
template <Scalar T>
int scale_to_unit(const Context& context, const TiledMatrix<T>& a, Real<T> largest) {
  const int exponent = scale_exponent(largest);
  context.team.for_each(a.tiles(), [&](Index i, int /*slot*/) {
    scale_by_power_of_two(context, a.strip(i), -exponent);
  });
  return exponent;
}

template <RealScalar R>
int scale_to_unit(const Context& context, Tridiagonal<R>& t) {
  R largest = 0;
  for (const auto* entries : {&t.diagonal, &t.off_diagonal}) {
    for (const R entry : *entries) largest = std::max(largest, std::abs(entry));
  }
  const int exponent = scale_exponent(largest);
  scale_by_power_of_two(context, t.order(), t.diagonal.data(), -exponent);
  scale_by_power_of_two(context, t.order(), t.off_diagonal.data(), -exponent);
  return exponent;
}

}  // namespace eigenkit
