// The dense Hermitian and real tridiagonal eigensolvers.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "dense/load.hpp"
#include "dense/plan.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit {

/// The eigenpairs at `indices` of the ascending spectrum whose values lie in [low, high].
struct Selection {
  Range indices;
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  /// Whether the other eigenvalues are wanted too, without their vectors.
  bool has_all_values = false;
  /// Takes as many eigenpairs as `indices` has, but those nearest to this value, or the farthest.
  std::optional<double> centre{};
  bool is_farthest = false;
};

/// Asked once, when their number is known, where that many eigenvectors go. Empty for values only.
template <Scalar T>
using VectorSink = std::function<MatrixView<T>(Index count)>;

template <RealScalar R>
struct Spectrum {
  /// All of them, ascending.
  std::vector<R> values;
  Range selected;
  /// What is left out of the middle of `selected`.
  Range skipped{};
};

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

template <Scalar T>
Spectrum<Real<T>> solve_hermitian(const Context& context, const Plan& plan,
                                  HermitianProblem<T> problem, const Selection& selection,
                                  const VectorSink<T>& sink);

template <RealScalar R>
Spectrum<R> solve_tridiagonal(const Context& context, Tridiagonal<R> t, const Selection& selection,
                              const VectorSink<R>& sink);

}  // namespace eigenkit
