// What `dense/load.hpp` and `dense/normalize.hpp` do on one process. Messages give global
// positions.
#pragma once

#include "dense/load.hpp"
#include "mpi/grid.hpp"

namespace eigenkit::mpi {

template <Scalar T>
void zero_outside(Triangle triangle, const Share<T>& a) {
  for (Index j = 0; j < a.local.cols; ++j) {
    const Range kept = a.layout.rows_in(triangle, j);
    set_zero(a.local.at(j).row_range({0, kept.begin}));
    set_zero(a.local.at(j).row_range({kept.end, a.local.rows}));
  }
}

/// The largest real or imaginary part on any rank; infinite if one is not finite.
template <Scalar T>
Real<T> largest_anywhere(const Context& context, const Grid& grid, const Share<T>& a);

/// Zeroes what lies outside `triangle`, and returns the largest part of the rest. Throws
/// `NotFinite`.
template <Scalar T>
Real<T> check_entries(const Context& context, const Grid& grid, const std::string& name,
                      const Share<T>& a, Triangle triangle = Triangle::Both);

/// Gives `a` its symmetry exactly, from one triangle or the mean of both. Throws `NotHermitian` if
/// a `SymmetryCheck` with this `tolerance` does not allow their difference.
template <Scalar T>
void symmetrize(const Context& context, const Grid& grid, const std::string& name,
                const Share<T>& a, Symmetry symmetry, Triangle triangle, Real<T> tolerance);

/// Both of those, with the usual tolerance, and then a division by the power of two that it
/// returns.
template <Scalar T>
int prepare_symmetric(const Context& context, const Grid& grid, const std::string& name,
                      const Share<T>& a, Symmetry symmetry, Triangle triangle);

/// As `normalize_phases`, for vectors whose rows are split over the rows of the grid.
template <Scalar T>
void fix_phases(const Context& context, const Grid& grid, const Share<T>& z, int exponent);

}  // namespace eigenkit::mpi
