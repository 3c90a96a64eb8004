#pragma once

#include <cstdint>
#include <functional>

namespace eigenkit {

/// Without the thread no solve would run, one might wait for ever, or they would only be slower.
enum class Need : std::uint8_t { Essential, Urgent, Optional };

/// Starts a thread that is never joined, and may end by itself. `name`, of at most 15 letters,
/// shows in `top -H`. Throws `OutOfMemory` or `Unavailable`.
void start_thread(const char* name, Need need, std::function<void()> body);

}  // namespace eigenkit
