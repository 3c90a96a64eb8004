#include "kernels/sets.hpp"

#ifdef __aarch64__
#include "kernels/table.hpp"

namespace eigenkit {
namespace {
struct Neon : NeonShape {};
}  // namespace

constinit const KernelSet kNeonKernels = simd::make_kernels<Neon>("neon");

}  // namespace eigenkit
#endif
