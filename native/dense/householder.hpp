// The single Householder steps that the one-stage reduction and the bulge chase share.
#pragma once

#include <cmath>

#include "kernels/kernels.hpp"

namespace eigenkit {

template <Scalar T>
struct Elimination {
  T tau;
  Real<T> beta;
};

/// Finds H = I − τ v vᴴ with v₀ = 1 and Hᴴx = β e₀ for a real β. `v` may be `x`.
template <Scalar T>
Elimination<T> make_reflector(const Kernels<T>& kernels, Index count, const T* x, T* v) {
  using R = Real<T>;
  // Below this a sum of squares has lost digits to underflow. The matrix has norm near one, so
  // such a column is far smaller than a rounding error, and is dropped.
  constexpr R kNegligible = std::numeric_limits<R>::min() / kEpsilon<T>;
  const T alpha = x[0];
  const R rest = std::real(kernels.dot(count - 1, x + 1, x + 1));
  v[0] = T{1};
  if (rest + std::imag(alpha) * std::imag(alpha) < kNegligible) {
    std::fill(v + 1, v + count, T{});
    return {T{}, std::real(alpha)};
  }
  const R beta = -std::copysign(std::sqrt(squared_magnitude(alpha) + rest), std::real(alpha));
  const T pivot = alpha - beta;
  kernels.scale(count - 1, conjugate(pivot) / squared_magnitude(pivot), x + 1, v + 1);
  return {-pivot / beta, beta};
}

/// Turns y = A v into the w for which Hᴴ A H = A − v wᴴ − w vᴴ.
template <Scalar T>
void complete_update(const Kernels<T>& kernels, Index count, Reflector<T> h, T* y) {
  const Real<T> quadratic_form = std::real(kernels.dot(count, h.v, y));
  kernels.scale(count, h.tau, y, y);
  kernels.add_scaled(count, T{-squared_magnitude(h.tau) * quadratic_form / 2}, h.v, y);
}

}  // namespace eigenkit
