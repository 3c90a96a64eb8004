// Brings a pencil to the form (Â, B̂) = (F A F / 2ᵅ, F B F / 2ᵝ), where B̂ has a diagonal near one.
//
// F holds powers of two, so nothing is rounded, and every diagonal scaling of a pencil leads to
// nearly the same form. The largest entry of Â is near one too, unless its smallest rows would then
// be close to underflow. What is left of the scales is kept as diagonal weights W ≥ |Â| and V ≥
// |B̂|. A relative change of ε in the entries moves the value of a vector x by ε xᴴ(W + |λ| V) x at
// most.
#pragma once

#include "iterative/space.hpp"
#include "operators/operand.hpp"

namespace eigenkit {

struct Equilibration {
  /// F⁻¹, whose largest entry is one; empty if F is the identity.
  std::vector<double> row_units;
  std::vector<double> a_weights;
  /// Empty without B.
  std::vector<double> b_weights;

  [[nodiscard]] double b_weight(Index i) const { return b_weights.empty() ? 1 : b_weights[i]; }
};

/// Scales the operands in place, and adds α and β to their exponents. `b` may be null.
template <Scalar T>
Equilibration equilibrate(Space<T>& euclidean, Operand<T>& a, Operand<T>* b);

/// Makes the largest part of each column about one, and returns the exponents taken out.
template <Scalar T>
std::vector<int> scale_columns_to_unit(const Context& context, MatrixView<T> x);

}  // namespace eigenkit
