// Applies the Chebyshev filter of `recurrence.hpp` to a block.
#pragma once

#include "iterative/space.hpp"

namespace eigenkit {

template <Scalar T>
struct FilterInput {
  Interval damped;
  /// Replaced by T_d(t(H)) x, each column at a scale of its own.
  MatrixView<T> x;
  /// r = H x − θ x. It may be overwritten.
  MatrixView<T> r;
  std::span<const double> thetas;
  std::span<const Index> degrees;
};

/// `h` is H in the precision of the filter: that of `T`, or single.
template <Scalar T, Scalar Low>
void apply_filter(const Space<T>& space, Operator<Low>& h, const FilterInput<T>& input);

}  // namespace eigenkit
