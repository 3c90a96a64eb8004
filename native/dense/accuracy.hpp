#pragma once

#include <cstdint>

namespace eigenkit {

/// What the error of a value is small against: the largest value of its block, or the value itself.
enum class Accuracy : std::uint8_t { Absolute, Relative };

}  // namespace eigenkit
