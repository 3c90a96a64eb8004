#include "kernels/sets.hpp"

#ifdef __x86_64__
EIGENKIT_BEGIN_TARGET("avx2,fma")
#include "kernels/table.hpp"

namespace eigenkit {
namespace {
struct Avx2 : Avx2Shape {};
}  // namespace

constinit const KernelSet kAvx2Kernels = simd::make_kernels<Avx2>("avx2");

}  // namespace eigenkit
EIGENKIT_END_TARGET
#endif
