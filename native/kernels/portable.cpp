#include "kernels/sets.hpp"

#include "kernels/table.hpp"

namespace eigenkit {
namespace {
struct Portable : PortableShape {};
}  // namespace

constinit const KernelSet kPortableKernels = simd::make_kernels<Portable>("portable");

}  // namespace eigenkit
