// Opens OpenBLAS on first use, for serial work only.
#pragma once

#include <string>

namespace eigenkit::blas {

struct LibraryInfo {
  bool is_bundled = false;
  std::string config;
  std::string core;
};

const LibraryInfo& library_info();

/// The address of a routine such as "dgemm_". Throws `Unavailable`.
void* find_symbol(const std::string& name);

}  // namespace eigenkit::blas
