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
};

/// Asked once, when their number is known, where that many eigenvectors go. Empty for values only.
template <Scalar T>
using VectorSink = std::function<MatrixView<T>(Index count)>;

template <RealScalar R>
struct Spectrum {
  /// All of them, ascending.
  std::vector<R> values;
  Range selected;
};

/// Solves A x = λ x, or A x = λ B x if there is a `b`. Both have the plan's tile size.
template <Scalar T>
Spectrum<Real<T>> solve_hermitian(const Context& context, const Plan& plan, LoadedMatrix<T> a,
                                  std::optional<LoadedMatrix<T>> b, const Selection& selection,
                                  const VectorSink<T>& sink);

template <RealScalar R>
Spectrum<R> solve_tridiagonal(const Context& context, Tridiagonal<R> t, const Selection& selection,
                              const VectorSink<R>& sink);

}  // namespace eigenkit
