// Eigenvalues by bisection, from a function that counts those up to any number. Doubles are ordered
// as their bits are, so each count fixes one bit, and 64 find a value of any size to its last.
#pragma once

#include <array>
#include <bit>

#include "core/monitor.hpp"
#include "core/scalar.hpp"

namespace eigenkit {

/// Counts that run side by side, to hide the latency of a division.
inline constexpr Index kShiftsAtOnce = 8;
using Shifts = std::array<double, kShiftsAtOnce>;

/// The eigenvalues of these ascending `indices`. `count_up_to` maps `Shifts` to their counts.
template <class Count>
Shifts bisect_spectrum(const Monitor& monitor, const Shifts& indices, const Count& count_up_to) {
  constexpr std::uint64_t kZero = std::uint64_t{1} << 63;
  constexpr auto kLargest = std::bit_cast<std::uint64_t>(std::numeric_limits<double>::infinity());
  // The rank among all doubles of the largest that is known to lie below each eigenvalue.
  std::array<std::uint64_t, kShiftsAtOnce> below{};
  const auto above = [&](std::uint64_t step) {
    Shifts x{};
    for (Index k = 0; k < kShiftsAtOnce; ++k) {
      const std::uint64_t rank = below[k] + step;
      const auto size =
          std::bit_cast<double>(std::min(rank < kZero ? kZero - rank : rank - kZero, kLargest));
      x[k] = rank < kZero ? -size : size;
    }
    return x;
  };
  for (std::uint64_t bit = kZero; bit > 0; bit /= 2) {
    monitor.checkpoint();
    const Shifts counts = count_up_to(above(bit));
    for (Index k = 0; k < kShiftsAtOnce; ++k) below[k] += counts[k] <= indices[k] ? bit : 0;
  }
  return above(1);
}

}  // namespace eigenkit
