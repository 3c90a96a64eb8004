// The compiler splits a vector that is wider than the target's registers, so the logic of every
// width can run on any processor. That is slow to compile, and left out where the real set runs.
#include "kernels/sets.hpp"
#include "kernels/table.hpp"
#include "support.hpp"

namespace eigenkit::testing {

std::span<const KernelSet* const> kernels_of_every_width() {
  static const std::vector<const KernelSet*> sets = [] {
    std::vector<const KernelSet*> all(available_kernels().begin(), available_kernels().end());
#ifdef EIGENKIT_EMULATES_AVX512
    static constexpr KernelSet kAvx512 = simd::make_kernels<Avx512Shape>("emulated avx512");
    all.push_back(&kAvx512);
#endif
#ifndef __aarch64__
    static constexpr KernelSet kNeon = simd::make_kernels<NeonShape>("emulated neon");
    all.push_back(&kNeon);
#endif
    return all;
  }();
  return sets;
}

}  // namespace eigenkit::testing
