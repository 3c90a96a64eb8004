// A tridiagonal matrix whose rows differ widely in size often determines its small eigenvalues far
// better than to ε ‖T‖. Sturm's count errs only by a rounding of each entry, so it can tell where
// divide and conquer has missed such a value, and find it.
#pragma once

#include "dense/context.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit {

/// The least of `sizes` but for zeros, as a part of the largest; or one, unless that is small.
template <RealScalar R>
R least_scale_of(const std::vector<R>& sizes);

/// Whether some row is far smaller than another, and not just by cancellation.
template <RealScalar R>
bool is_graded(const Tridiagonal<R>& t);

/// Checks the small ones of the ascending `values`, in O(n) each, and replaces those that are
/// wrong. The entries of `t` are below one, and the largest not far below.
template <RealScalar R>
void refine_small_values(const Context& context, const Tridiagonal<R>& t, std::vector<R>& values);

}  // namespace eigenkit
