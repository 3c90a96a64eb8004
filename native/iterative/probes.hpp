// Checks, by a few products, that an operator has the structure that a solver relies on.
#pragma once

#include "iterative/space.hpp"

namespace eigenkit {

/// Throws unless yᴴ(A x) = (op(A) y)ᴴ x for random vectors: `NotHermitian` if `op` is `None`, and
/// `InvalidArgument` otherwise. The spaces are those of y and x.
template <Scalar T>
void require_adjoint(Space<T>& left, Space<T>& right, Operator<T>& a, Op op,
                     const std::string& name);

/// Throws `NotHermitian` unless M = S H has the blocks [A B; conj B conj A].
template <Scalar T>
void require_paired_blocks(Space<T>& space, Operator<T>& m, const std::string& name);

}  // namespace eigenkit
