#pragma once

#include <cstdint>
#include <functional>

namespace eigenkit {

/// Whether solves need a thread, or would only be slower without it.
enum class Need : std::uint8_t { Essential, Optional };

/// Starts a thread that is never joined, and may end by itself. `name`, of at most 15 letters,
/// shows in `top -H`. Throws `OutOfMemory` or `Unavailable`.
void start_thread(const char* name, Need need, std::function<void()> body);

}  // namespace eigenkit
