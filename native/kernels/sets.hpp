// The instruction sets, each as the shape that it gives the one kernel template.
//
// A source file that builds a set includes this header first, then switches the compiler's target,
// and only then includes `table.hpp`. Shared inline code is thus compiled for the baseline, and all
// that is compiled for the wider target has the instruction set in its name, so the linker cannot
// hand an AVX copy of a function to a processor without AVX.
#pragma once

#include "kernels/kernels.hpp"

namespace eigenkit {

/// A tile of accumulators, with one row of operands beside it, has to fit the register file.
template <int VectorBytes, int TileVectors, int TileColumns, int GroupVectors>
struct KernelShape {
  static constexpr int kVectorBytes = VectorBytes;
  /// The tile of a product: vectors × real columns. A complex column counts as two.
  static constexpr int kTileVectors = TileVectors;
  static constexpr int kTileColumns = TileColumns;
  /// The tile of a group of reflectors: vectors × 4 real columns.
  static constexpr int kGroupVectors = GroupVectors;
};

using PortableShape = KernelShape<16, 2, 4, 2>;  // 16 registers, some spent for want of FMA
using Avx2Shape = KernelShape<32, 3, 4, 3>;      // 16 registers
using Avx512Shape = KernelShape<64, 3, 8, 6>;    // 32 registers
using NeonShape = KernelShape<16, 3, 8, 6>;      // 32 registers

extern const KernelSet kPortableKernels;
extern const KernelSet kAvx2Kernels;
extern const KernelSet kAvx512Kernels;
extern const KernelSet kNeonKernels;

}  // namespace eigenkit

#define EIGENKIT_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define EIGENKIT_BEGIN_TARGET(features) \
  EIGENKIT_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define EIGENKIT_END_TARGET EIGENKIT_PRAGMA(clang attribute pop)
#else
#define EIGENKIT_BEGIN_TARGET(features) EIGENKIT_PRAGMA(GCC target(features))
#define EIGENKIT_END_TARGET
#endif
