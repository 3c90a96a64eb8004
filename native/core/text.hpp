// Numbers as they appear in error messages, spelled as JavaScript spells them.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "core/scalar.hpp"

namespace eigenkit {

template <Scalar T>
std::string to_text(T x) {
  if constexpr (ComplexScalar<T>) {
    return to_text(x.real()) + (x.imag() < 0 ? " - " : " + ") + to_text(std::abs(x.imag())) + "i";
  } else {
    if (std::isnan(x)) return "NaN";
    if (std::isinf(x)) return x < 0 ? "-Infinity" : "Infinity";
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), x).ptr};
  }
}

inline std::string gigabytes(double bytes) { return to_text(std::round(bytes / 1e8) / 10) + " GB"; }

}  // namespace eigenkit
