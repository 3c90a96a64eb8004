// The four scalar types, and the few operations that let one template serve them all.
#pragma once

#include <cmath>
#include <complex>
#include <concepts>
#include <cstdint>
#include <limits>

namespace eigenkit {

using Index = std::int64_t;

template <class T>
concept RealScalar = std::same_as<T, float> || std::same_as<T, double>;

template <class T>
concept ComplexScalar =
    std::same_as<T, std::complex<float>> || std::same_as<T, std::complex<double>>;

template <class T>
concept Scalar = RealScalar<T> || ComplexScalar<T>;

template <class T>
using Real = decltype(std::real(T{}));

/// The single-precision type that is complex if `T` is.
template <Scalar T>
using Single = std::conditional_t<ComplexScalar<T>, std::complex<float>, float>;

/// The double-precision type that is complex if `T` is.
template <Scalar T>
using Widened = std::conditional_t<ComplexScalar<T>, std::complex<double>, double>;

/// How many real numbers make one scalar.
template <Scalar T>
inline constexpr int kParts = ComplexScalar<T> ? 2 : 1;

template <Scalar T>
inline constexpr Real<T> kEpsilon = std::numeric_limits<Real<T>>::epsilon();

/// Unlike `std::conj`, keeps a real number real.
template <Scalar T>
constexpr T conjugate(T x) {
  if constexpr (ComplexScalar<T>) {
    return {x.real(), -x.imag()};
  } else {
    return x;
  }
}

template <Scalar T>
constexpr Real<T> squared_magnitude(T x) {
  if constexpr (ComplexScalar<T>) {
    return x.real() * x.real() + x.imag() * x.imag();
  } else {
    return x * x;
  }
}

template <Scalar T>
bool is_finite(T x) {
  return std::isfinite(std::real(x)) && std::isfinite(std::imag(x));
}

/// The interleaved real and imaginary parts of an array of scalars.
template <Scalar T>
Real<T>* parts_of(T* x) {
  return reinterpret_cast<Real<T>*>(x);
}

template <Scalar T>
const Real<T>* parts_of(const T* x) {
  return reinterpret_cast<const Real<T>*>(x);
}

constexpr Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }
constexpr Index round_up(Index a, Index multiple) { return ceil_div(a, multiple) * multiple; }

}  // namespace eigenkit

/// Expands `MACRO(T)` for each type, to instantiate a template in its source file.
#define EIGENKIT_FOR_EACH_REAL(MACRO) MACRO(float) MACRO(double)
#define EIGENKIT_FOR_EACH_SCALAR(MACRO) \
  EIGENKIT_FOR_EACH_REAL(MACRO) MACRO(std::complex<float>) MACRO(std::complex<double>)
