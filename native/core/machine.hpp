// What the process may use of this machine, container limits included.
#pragma once

#include <string_view>

namespace eigenkit {

int available_cores();

/// Throws `TooLarge` if `bytes` is more memory than the process could ever have.
void require_memory(double bytes, std::string_view purpose);

}  // namespace eigenkit
