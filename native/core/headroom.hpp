// Turns a shortage of memory into an error while there is still some left.
//
// A failed allocation would tell of it too late, or never. Under `ulimit -v` or `-d`, the next to
// find nothing may be OpenBLAS or V8, and both then end the process. In a container no allocation
// fails, and the kernel kills the process that touches one page too many.
//
// Each function here throws `OutOfMemory` unless it is `noexcept`, and any thread may call it.
#pragma once

#include <cstddef>

namespace eigenkit {

/// The most that `ulimit -v` and `-d` let the process map; infinite without either.
double mapping_limit();

/// The most that the machine and the container let it touch.
double resident_limit();

/// To be called before mapping `bytes` more.
void require_address_space(std::size_t bytes);

/// To be called before a solve, whose many small allocations go unchecked.
void require_headroom();

/// Whether the claimed blocks could grow several times over, so that one more solve is unlikely to
/// take memory that another needs.
bool is_memory_ample() noexcept;

/// Counts a new block as in use, whether or not its pages have been touched yet.
void claim_memory(const void* block, std::size_t bytes);
void release_memory(const void* block, std::size_t bytes) noexcept;

/// Keeps room for what OpenBLAS maps on behalf of one more thread.
void admit_computing_thread();
void dismiss_computing_thread() noexcept;

}  // namespace eigenkit
