#pragma once

#include "dense/context.hpp"

namespace eigenkit {

/// Multiplies each column by 2ᵉ and by the sign or phase that makes its largest entry real and
/// positive. Entries within 0.1% of the largest count as tied, so that rounding cannot flip a
/// symmetric vector, and the first of them is taken. Throws `Overflow` unless all are finite.
template <Scalar T>
void normalize_phases(const Context& context, MatrixView<T> z, int exponent);

}  // namespace eigenkit
