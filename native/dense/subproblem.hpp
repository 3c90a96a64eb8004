// A Hermitian problem as its uncoupled blocks, for a solver on any hardware to take one by one.
#pragma once

#include "dense/blocks.hpp"
#include "dense/eigensystem.hpp"
#include "dense/hermitian_problem.hpp"

namespace eigenkit {

template <Scalar T>
struct Subproblem : HermitianProblem<T> {
  /// What messages call its rows.
  Lines rows;

  /// Throws `NotPositiveDefinite`, for that pivot of the Cholesky factorization of `b`.
  [[noreturn]] void refuse_b(Index pivot) const;
};

template <Scalar T>
using BlockSolver = std::function<Eigensystem<T>(const Context&, Subproblem<T>)>;
template <RealScalar R>
using TridiagonalSolver = std::function<Eigensystem<R>(const Context&, Tridiagonal<R>)>;

/// The problem is not empty.
template <Scalar T>
Eigensystem<T> solve_by_blocks(const Context& context, HermitianProblem<T> problem,
                               const BlockSolver<T>& solve);
template <RealScalar R>
Eigensystem<R> solve_by_blocks(const Context& context, Tridiagonal<R> t,
                               const TridiagonalSolver<R>& solve);

/// The same, for a problem whose `blocks` have been found.
template <Scalar T>
Eigensystem<T> solve_by_blocks(const Context& context, HermitianProblem<T> problem,
                               std::vector<Lines> blocks, const BlockSolver<T>& solve);

/// Solves (D A D, D B D) in place of a pencil whose B has a diagonal too wide for one scaling. The
/// powers of two in D bring that diagonal near one, and change no eigenvalue.
template <Scalar T>
Eigensystem<T> solve_balanced(const Context& context, Subproblem<T> block,
                              const BlockSolver<T>& solve);

}  // namespace eigenkit
