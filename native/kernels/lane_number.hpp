// A real or complex scalar for each SIMD lane, with the two parts in registers of their own. Code
// on these reads like scalar code, and solves as many independent problems as there are lanes.
#pragma once

#include <cmath>

#include "kernels/pack.hpp"

namespace eigenkit::simd {

template <class Isa, Scalar T>
struct LaneNumber {
  using R = Real<T>;
  using Vector = typename Pack<Isa, R>::Vector;
  static constexpr int kLanes = Pack<Isa, R>::kLanes;

  Vector parts[kParts<T>];

  EIGENKIT_INLINE static LaneNumber from(Vector re, [[maybe_unused]] Vector im = Vector{}) {
    if constexpr (ComplexScalar<T>) {
      return {{re, im}};
    } else {
      return {{re}};
    }
  }

  [[nodiscard]] EIGENKIT_INLINE Vector re() const { return parts[0]; }
  [[nodiscard]] EIGENKIT_INLINE Vector im() const {
    return ComplexScalar<T> ? parts[kParts<T> - 1] : Vector{};
  }
  [[nodiscard]] EIGENKIT_INLINE LaneNumber conjugate() const { return from(re(), -im()); }

  [[nodiscard]] EIGENKIT_INLINE Vector squared_magnitude() const {
    return ComplexScalar<T> ? re() * re() + im() * im() : re() * re();
  }
  [[nodiscard]] EIGENKIT_INLINE Vector largest_part() const {
    return ComplexScalar<T> ? max(abs(re()), abs(im())) : abs(re());
  }

  EIGENKIT_INLINE LaneNumber operator+(LaneNumber y) const {
    return from(re() + y.re(), im() + y.im());
  }
  EIGENKIT_INLINE LaneNumber operator-(LaneNumber y) const {
    return from(re() - y.re(), im() - y.im());
  }
  EIGENKIT_INLINE LaneNumber operator*(Vector y) const { return from(re() * y, im() * y); }
  EIGENKIT_INLINE LaneNumber operator*(LaneNumber y) const {
    if constexpr (RealScalar<T>) return from(re() * y.re());
    return from(re() * y.re() - im() * y.im(), re() * y.im() + im() * y.re());
  }

  /// This in the lanes where x > y, and `other` in the rest.
  [[nodiscard]] EIGENKIT_INLINE LaneNumber where_greater(Vector x, Vector y,
                                                         LaneNumber other) const {
    return from(x > y ? re() : other.re(), x > y ? im() : other.im());
  }

  EIGENKIT_INLINE static Vector abs(Vector x) { return x > -x ? x : -x; }
  EIGENKIT_INLINE static Vector max(Vector x, Vector y) { return x > y ? x : y; }

  EIGENKIT_INLINE static Vector sqrt(Vector x) {
    R lanes[kLanes];
    std::memcpy(lanes, &x, sizeof x);
    EIGENKIT_UNROLL(1)  // Left as a loop, this becomes one instruction.
    for (R& lane : lanes) lane = std::sqrt(lane);
    return Pack<Isa, R>::load(lanes);
  }

  /// The power of two at or below each positive `x`: the bits that it shares with infinity.
  EIGENKIT_INLINE static Vector binade(Vector x) {
    using Bits = decltype(x < Vector{});
    const Vector infinity = Pack<Isa, R>::splat(std::numeric_limits<R>::infinity());
    return reinterpret_cast<Vector>(reinterpret_cast<Bits>(x) & reinterpret_cast<Bits>(infinity));
  }
};

}  // namespace eigenkit::simd
