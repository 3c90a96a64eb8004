#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace eigenkit {

enum class ErrorCode : std::uint8_t {
  InvalidArgument,
  NotFinite,
  NotHermitian,
  NotPositiveDefinite,
  NotConverged,
  Overflow,
  TooLarge,
  OutOfMemory,
  Aborted,
  Unavailable,
  Internal,
};

/// Every failure of the core. The message is written for the end user.
class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

  [[nodiscard]] ErrorCode code() const { return code_; }

 private:
  ErrorCode code_;
};

}  // namespace eigenkit
