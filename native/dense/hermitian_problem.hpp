#pragma once

#include <optional>

#include "dense/load.hpp"

namespace eigenkit {

/// A x = λ x, or A x = λ B x with B = UᴴU. The matrices have the plan's tile size.
template <Scalar T>
struct HermitianProblem {
  LoadedMatrix<T> a;
  std::optional<LoadedMatrix<T>> b{};
  /// Whether `b` holds U⁻¹ rather than B.
  bool is_b_inverse_factor = false;
  /// A zero matrix to receive U⁻¹.
  std::optional<MatrixView<T>> inverse_factor{};
  /// Lets a standard problem skip the first of two stages.
  std::optional<Index> band_width{};
};

}  // namespace eigenkit
