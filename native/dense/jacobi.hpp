// One-sided Jacobi: X W = Y Σ, by rotating pairs of columns until all are orthogonal.
//
// A rotation changes each column by a rounding error of that column's own size. So if X = C D for a
// diagonal D, every σ has a relative error of the order of ε cond(C), whatever D is (Demmel and
// Veselić, "Jacobi's method is more accurate than QR", 1992). A sweep costs 4mn² flops, and about
// ten are needed. Single precision is widened, as so many rotations would cost it digits.
#pragma once

#include <vector>

#include "dense/context.hpp"

namespace eigenkit {

/// Overwrites the tall `x` with Y, multiplies `followers` by W if it has rows, and returns the
/// descending σ. The column of a σ that is zero stays zero.
template <Scalar T>
std::vector<double> rotate_to_orthogonal(const Context& context, MatrixView<T> x,
                                         MatrixView<T> followers = {});

}  // namespace eigenkit
