// The product of a sparse matrix whose rows cancel, as a stiffness matrix's do on a smooth vector.
//
// Each term is split into a product of leading halves, which is exact, and a small rest; the
// rounding errors of the sum are carried along (Ogita, Rump and Oishi, 2005). Single precision is
// summed in double.
#pragma once

#include <span>
#include <vector>

#include "operators/sparse_matrix.hpp"

namespace eigenkit {

/// The error of a row, relative to Σ |aᵢⱼ xⱼ|, in units of ε; beside one rounding of the result.
inline constexpr double kAccurateProductError = 0x1p-20;

/// A diagonal that bounds, as `weights` does for all entries, those that have been rounded. One
/// that fills at most half of its digits is taken to be exact.
template <Scalar T>
std::vector<double> weigh_rounded_entries(const Monitor& monitor, const SparseMatrix<T>& a,
                                          std::span<const double> weights);

/// y = A x.
template <Scalar T>
void multiply_accurately(const Context& context, const SparseMatrix<T>& a, ConstMatrixView<T> x,
                         MatrixView<T> y);

}  // namespace eigenkit
