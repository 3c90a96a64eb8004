// Householder QR on whole matrices. Q = H₀ H₁ …, where Hⱼ = I − τⱼ vⱼ vⱼᴴ and vⱼ is a one followed
// by what lies below the diagonal in column j.
#pragma once

#include <vector>

#include "dense/context.hpp"

namespace eigenkit {

/// Overwrites the tall `a` with R and the vⱼ, in 2mn² flops. Returns the τⱼ.
template <Scalar T>
std::vector<T> factor_qr(const Context& context, MatrixView<T> a);

/// c ← Q c.
template <Scalar T>
void apply_reflectors(const Context& context, ConstMatrixView<T> v, const std::vector<T>& tau,
                      MatrixView<T> c);

/// a ← Q, where a = Q R and no diagonal entry of R is negative. The columns come out orthonormal
/// whatever the rank of `a`.
template <Scalar T>
void orthonormalize_by_reflection(const Context& context, MatrixView<T> a);

/// Fills the columns of `a` from `known` on, so that all are orthonormal as those before them are.
template <Scalar T>
void complete_basis(const Context& context, MatrixView<T> a, Index known);

}  // namespace eigenkit
