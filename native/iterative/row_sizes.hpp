// How large each row of a Hermitian matrix is, in the sense that its entries are at most
// √(sizeᵢ sizeⱼ). For a definite matrix that is the diagonal. In general rows and columns are
// divided by the roots of their largest entries until those are all alike (Ruiz, 2001).
#pragma once

#include "iterative/space.hpp"
#include "operators/operand.hpp"

namespace eigenkit {

struct RowSizes {
  /// The roots of the sizes, whose range is one that a double can hold; zero for an empty row.
  std::vector<double> roots;
  /// Σⱼ |aᵢⱼ| / (rootᵢ rootⱼ).
  std::vector<double> sums;
  bool is_uniform = true;
};

/// Of F A F, for the diagonal F of `factors`; its entries must not be far above one. The rows of a
/// matrix-free operator are estimated from its products with random vectors.
template <Scalar T>
RowSizes measure_rows(Space<T>& euclidean, const Operand<T>& a, std::vector<double> factors);

}  // namespace eigenkit
