#pragma once

#include <span>

#include "kernels/kernels.hpp"

namespace eigenkit {

/// Eigenvalue `j` of diag(d) + ρ z zᵀ: the root of 1/ρ + Σ zᵢ²/(dᵢ − λ) above dⱼ. The poles `d`
/// strictly ascend, ρ > 0, ‖z‖ ≤ 1, and no weight is negligible.
template <RealScalar R>
SecularPoint<R> solve_secular(const SecularKernels<R>& kernels, std::span<const R> d,
                              std::span<const R> z, R rho, Index j);

}  // namespace eigenkit
