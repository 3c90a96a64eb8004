// The compiler splits a vector that is wider than the target's registers, so the logic of every
// width can run on any processor.
#include "kernels/sets.hpp"
#include "kernels/table.hpp"
#include "support.hpp"

namespace eigenkit::testing {

std::span<const KernelSet* const> kernels_of_every_width() {
  static constexpr KernelSet kAvx512 = simd::make_kernels<Avx512Shape>("emulated avx512");
  static constexpr KernelSet kNeon = simd::make_kernels<NeonShape>("emulated neon");
  static const std::vector<const KernelSet*> sets = [] {
    std::vector<const KernelSet*> all(available_kernels().begin(), available_kernels().end());
    all.insert(all.end(), {&kAvx512, &kNeon});
    return all;
  }();
  return sets;
}

}  // namespace eigenkit::testing
