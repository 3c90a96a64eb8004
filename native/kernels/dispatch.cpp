#include <string>
#include <vector>

#include "core/error.hpp"
#include "kernels/sets.hpp"

namespace eigenkit {
namespace {

std::vector<const KernelSet*> detect() {
  std::vector<const KernelSet*> sets{&kPortableKernels};
#if defined(__x86_64__)
  // These checks include the operating system's support for the wider registers.
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.push_back(&kAvx2Kernels);
    if (__builtin_cpu_supports("avx512f")) sets.push_back(&kAvx512Kernels);
  }
#elif defined(__aarch64__)
  sets.push_back(&kNeonKernels);
#endif
  return sets;
}

}  // namespace

std::span<const KernelSet* const> available_kernels() {
  static const auto& sets = *new std::vector(detect());  // Outlives solves that run during exit.
  return sets;
}

const KernelSet& find_kernels(std::string_view name) {
  std::string names;
  for (const KernelSet* set : available_kernels()) {
    if (set->name == name) return *set;
    names += (names.empty() ? "" : ", ") + std::string(set->name);
  }
  throw Error(ErrorCode::Unavailable,
              "this processor cannot run the kernel '" + std::string(name) + "'; it runs " + names);
}

}  // namespace eigenkit
