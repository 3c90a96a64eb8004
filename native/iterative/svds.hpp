// A few singular triplets, by Lanczos bidiagonalisation or the dense solver.
#pragma once

#include "iterative/bidiagonalization.hpp"
#include "iterative/few.hpp"
#include "operators/operand.hpp"

namespace eigenkit {

/// Asks for PROPACK's ways: a start among the left vectors, and `tol` relative to each value.
struct PropackSettings {
  bool restarts = true;
  std::optional<Index> shifts{};
  double least_relative_gap = 0;
  /// Its norm is in the caller's units.
  TwoSidedSettings details{};
};

template <Scalar T>
struct SvdsProblem {
  /// The caller's matrix, or its adjoint.
  Operand<T> a;
  bool is_adjoint = false;
  ConstMatrixView<T> start{};
  std::optional<PropackSettings> propack{};
};

/// `u` and `v` receive the singular vectors, in descending order.
template <Scalar T>
FewReport solve_few(const Context& context, const SvdsProblem<T>& problem,
                    const FewOptions& options, MatrixView<T> u, MatrixView<T> v);

}  // namespace eigenkit
