#include "kernels/sets.hpp"

#ifdef __x86_64__
EIGENKIT_BEGIN_TARGET("avx512f,avx2,fma")
#include "kernels/table.hpp"

namespace eigenkit {
namespace {
struct Avx512 : Avx512Shape {};
}  // namespace

constinit const KernelSet kAvx512Kernels = simd::make_kernels<Avx512>("avx512");

}  // namespace eigenkit
EIGENKIT_END_TARGET
#endif
