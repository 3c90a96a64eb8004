// Which pairs an iteration looks for, and when it has them.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "core/scalar.hpp"

namespace eigenkit {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

enum class End : std::uint8_t { Smallest, Largest, LargestMagnitude };

/// The higher, the more a value is wanted.
inline double merit(End end, double value) {
  return end == End::Smallest ? -value : end == End::Largest ? value : std::abs(value);
}

/// The indices of `values`, the most wanted first.
inline std::vector<Index> by_merit(End end, const std::vector<double>& values) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](Index i) { return merit(end, values[i]); });
  return order;
}

template <class Item>
std::vector<Item> permuted(const std::vector<Item>& items, const std::vector<Index>& order) {
  std::vector<Item> result;
  result.reserve(order.size());
  for (const Index i : order) result.push_back(items[i]);
  return result;
}

/// The largest residual that passes.
struct Tolerance {
  double absolute = 0;
  double of_norm = 0;
  double of_value = 0;
  /// For the value of an inverse, whose error shrinks by its square on the way back.
  double of_square = 0;
  /// Relative to the norm, like `of_norm`.
  double ceiling = std::numeric_limits<double>::max();

  [[nodiscard]] double at(double value, double norm) const {
    const double relative = std::max(of_value, std::min(of_square * std::abs(value), 0.25));
    return std::min(std::max({absolute, of_norm * norm, relative * std::abs(value)}),
                    ceiling * norm);
  }

  /// For the operator over 2ᵉ.
  [[nodiscard]] Tolerance over_power_of_two(int exponent) const {
    return {std::ldexp(absolute, -exponent), of_norm, of_value, std::ldexp(of_square, exponent),
            ceiling};
  }
};

/// About a hundred roundings in single precision, and five hundred in double.
template <Scalar T>
inline constexpr double kDefaultTolerance = sizeof(Real<T>) == 4 ? 1e-5 : 1e-13;

}  // namespace eigenkit
