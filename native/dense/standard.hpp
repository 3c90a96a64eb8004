// A x = λ x by reduction to tridiagonal form, divide and conquer, and the way back. Every value is
// accurate to a small multiple of ε ‖A‖.
#pragma once

#include "dense/eigensystem.hpp"
#include "dense/load.hpp"
#include "dense/plan.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit {

/// `a` has been divided by 2^exponent. With a `band_width`, two stages skip the first.
template <Scalar T>
Eigensystem<T> solve_standard(const Context& context, const Plan& plan, LoadedMatrix<T> a,
                              int exponent, std::optional<Index> band_width, bool wants_vectors);

/// The same for a tridiagonal matrix, with its real vectors as `T`.
template <Scalar T>
Eigensystem<T> divide_and_conquer(const Context& context, Tridiagonal<Real<T>> t, int exponent,
                                  bool wants_vectors);

}  // namespace eigenkit
