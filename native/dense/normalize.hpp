#pragma once

#include "dense/context.hpp"

namespace eigenkit {

/// Entries this near the largest count as tied, so that rounding cannot flip a symmetric vector.
inline constexpr double kTiedFraction = 0.999;

/// Multiplies each column by 2ᵉ and by the sign or phase that makes its largest entry real and
/// positive. Of tied entries the first is taken. Throws `Overflow` unless all are finite.
/// The columns of `followers`, if it has any, take the same phases.
template <Scalar T>
void normalize_phases(const Context& context, MatrixView<T> z, int exponent,
                      MatrixView<T> followers = {});

}  // namespace eigenkit
