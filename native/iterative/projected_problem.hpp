// The pencil projected on a few vectors, G = XᴴAX with XᴴBX = I, and the rotation of X that makes G
// diagonal.
//
// The dense solver does that to ε‖G‖, which serves vectors of one scale. Between scales Jacobi's
// rotations do it, whose errors are relative to the entries that they touch (Demmel and Veselić,
// 1992).
#pragma once

#include "iterative/pencil.hpp"

namespace eigenkit {

/// Replaces `x` with the Ritz vectors of its span, in no order. The first `fixed` columns are
/// eigenvectors already, and stay in place. They turn towards column j by at most `leeway[j]`,
/// relative to their own scale.
template <Scalar T>
void solve_projected(Pencil<T>& pencil, MatrixView<T> x, Index fixed,
                     std::span<const double> leeway);

}  // namespace eigenkit
