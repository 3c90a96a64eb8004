#include "blas/library.hpp"

#include <dlfcn.h>
#include <sched.h>

#include "core/error.hpp"
#include "core/headroom.hpp"

namespace eigenkit::blas {
namespace {

constexpr bool kIsBundled = EIGENKIT_OPENBLAS_IS_BUNDLED;

/// The bundled library lies beside the binary that holds this code.
std::string library_path() {
  Dl_info self{};
  if (!kIsBundled || dladdr(reinterpret_cast<void*>(&library_path), &self) == 0) {
    return EIGENKIT_OPENBLAS_FILE;
  }
  const std::string binary = self.dli_fname;
  return binary.substr(0, binary.rfind('/') + 1) + EIGENKIT_OPENBLAS_FILE;
}

/// As it loads, OpenBLAS starts a thread for each processor that the loading thread may run on.
/// Allowing just one meanwhile prevents that without touching the process's environment.
void* open_without_threads(const std::string& path) {
#ifdef __linux__
  cpu_set_t allowed;
  cpu_set_t current;
  CPU_ZERO(&current);
  CPU_SET(sched_getcpu(), &current);
  const bool is_confined = sched_getaffinity(0, sizeof allowed, &allowed) == 0 &&
                           sched_setaffinity(0, sizeof current, &current) == 0;
#endif
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
#ifdef __linux__
  if (is_confined) sched_setaffinity(0, sizeof allowed, &allowed);
#endif
  return handle;
}

void* symbol_in(void* library, const std::string& name) {
  if (void* symbol = dlsym(library, ((kIsBundled ? "scipy_" : "") + name).c_str())) return symbol;
  throw Error(ErrorCode::Unavailable,
              library_path() + " lacks " + name + "; eigenkit needs an OpenBLAS built with LAPACK");
}

/// A build without threads hands out its packing buffers without a lock, so calls that overlap
/// spoil each other's results.
void require_thread_safety(void* library) {
  if (reinterpret_cast<int (*)()>(symbol_in(library, "openblas_get_parallel"))() != 0) return;
  throw Error(ErrorCode::Unavailable,
              library_path() +
                  " is a single-threaded build of OpenBLAS, which gives wrong results when several "
                  "threads call it; install a threaded one (libopenblas0-pthread on Debian), or "
                  "rebuild eigenkit without EIGENKIT_OPENBLAS=system");
}

void* open_library() {
  // OpenBLAS maps a buffer as it loads, and ends the process if it cannot.
  constexpr std::size_t kCodeAndBufferBytes = std::size_t{64} << 20;
  require_address_space(kCodeAndBufferBytes);
  void* library = open_without_threads(library_path());
  if (library == nullptr) {
    const std::string reason = dlerror();  // NOLINT(concurrency-mt-unsafe): it is thread-local.
    throw Error(ErrorCode::Unavailable, "OpenBLAS did not load (" + reason + "); rebuild eigenkit");
  }
  require_thread_safety(library);
  reinterpret_cast<void (*)(int)>(symbol_in(library, "openblas_set_num_threads"))(1);
  return library;
}

std::string ask(const std::string& name) {
  return reinterpret_cast<const char* (*)()>(find_symbol(name))();
}

}  // namespace

void* find_symbol(const std::string& name) {
  static void* const library = open_library();
  return symbol_in(library, name);
}

const LibraryInfo& library_info() {
  static const LibraryInfo info{kIsBundled, ask("openblas_get_config"),
                                ask("openblas_get_corename")};
  return info;
}

}  // namespace eigenkit::blas
