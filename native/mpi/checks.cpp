#include "mpi/checks.hpp"

#include "dense/normalize.hpp"
#include "dense/scaling.hpp"
#include "mpi/redistribute.hpp"

namespace eigenkit::mpi {
namespace {

/// The sign with which entry (i, j) follows from the conjugate of (j, i).
int mirror_sign(Symmetry symmetry, Index i, Index j, Index order) {
  const bool crosses = symmetry == Symmetry::PseudoHermitian && (i < order / 2) != (j < order / 2);
  return symmetry == Symmetry::Skew || crosses ? -1 : 1;
}

/// Turns local column `j` of the adjoint into what `a` should be there, and fills in what is
/// unread.
template <Scalar T>
void match_column(const Share<T>& a, Index j, T* mirror, Symmetry symmetry, Triangle triangle) {
  const Axis rows = a.layout.rows;
  const Index column = a.layout.cols.global(j);
  const Index half = rows.below(rows.extent / 2);
  if (mirror_sign(symmetry, 0, column, rows.extent) < 0)
    std::transform(mirror, mirror + half, mirror, std::negate{});
  if (mirror_sign(symmetry, rows.extent, column, rows.extent) < 0)
    std::transform(mirror + half, mirror + rows.size(), mirror + half, std::negate{});
  if (triangle == Triangle::Both) return;
  const Range above{0, rows.below(column)};
  const Range beneath{rows.below(column + 1), rows.size()};
  const auto [read, unread] =
      triangle == Triangle::Upper ? std::pair(above, beneath) : std::pair(beneath, above);
  std::copy_n(a.local.column(j) + read.begin, read.size(), mirror + read.begin);
  std::copy_n(mirror + unread.begin, unread.size(), a.local.column(j) + unread.begin);
}

/// Throws unless `mirror`, which is what `a` should be, differs from it by rounding errors only.
template <Scalar T>
void check_gaps(const Grid& grid, const std::string& name, const Share<T>& a, MatrixView<T> mirror,
                Symmetry symmetry, double tolerance) {
  const Axis rows = a.layout.rows;
  const Axis cols = a.layout.cols;
  const auto for_each_entry = [&](const auto& body) {
    for (Index j = 0; j < mirror.cols; ++j) {
      for (Index i = 0; i < mirror.rows; ++i)
        body(rows.global(i), cols.global(j), a.local(i, j), mirror(i, j));
    }
  };
  auto check = grid.peers().make<SymmetryCheck<T>>(rows.extent, tolerance);
  for_each_entry([&](Index i, Index j, T entry, T image) { check.measure(i, j, entry, image); });
  check.combine([&](std::vector<double>& numbers) { grid.all().maximize(numbers); });
  check.settle();
  grid.peers().together([&] {
    for_each_entry([&](Index i, Index j, T entry, T image) {
      if (check.allows(i, j, largest_part(entry - image))) return;
      const auto sign = static_cast<Real<T>>(mirror_sign(symmetry, i, j, a.layout.rows.extent));
      refuse_asymmetry(name, symmetry, i, j, entry, sign * conjugate(image), check.filled());
    });
  });
}

}  // namespace

template <Scalar T>
Real<T> largest_anywhere(const Context& context, const Grid& grid, const Share<T>& a) {
  return static_cast<Real<T>>(grid.all().maximum(largest_part(context.kernels<T>(), a.local)));
}

template <Scalar T>
Real<T> check_entries(const Context& context, const Grid& grid, const std::string& name,
                      const Share<T>& a, Triangle triangle) {
  zero_outside(triangle, a);
  Real<T> largest = 0;
  grid.peers().together([&] {
    const Buffer<T> column(a.local.rows);  // `largest_part` turns an infinity into NaN.
    for (Index j = 0; j < a.local.cols; ++j) {
      copy(a.local.at(j), column.view());
      largest = std::max(largest, largest_part(context.kernels<T>(), column.view()));
      for (Index i = 0; !std::isfinite(largest) && i < a.local.rows; ++i)
        require_finite(name, a.layout.rows.global(i), a.layout.cols.global(j), a.local(i, j));
    }
  });
  return static_cast<Real<T>>(grid.all().maximum(largest));
}

template <Scalar T>
void symmetrize(const Context& context, const Grid& grid, const std::string& name,
                const Share<T>& a, Symmetry symmetry, Triangle triangle, Real<T> tolerance) {
  const auto mirror = grid.peers().make<Matrix<T>>(a.layout);
  redistribute(grid.all(), reading_adjoint(a), writing(mirror));
  bool has_gaps = false;
  for (Index j = 0; j < a.local.cols; ++j) {
    T* const image = mirror.local.column(j);
    match_column(a, j, image, symmetry, triangle);
    has_gaps = has_gaps || !std::equal(image, image + a.local.rows, a.local.column(j));
  }
  if (std::isfinite(tolerance) && grid.all().maximum(has_gaps ? 1.0 : 0.0) > 0)
    check_gaps(grid, name, a, mirror.local, symmetry, tolerance);
  for (Index j = 0; has_gaps && j < a.local.cols; ++j)
    context.kernels<T>().average(a.local.rows, a.local.column(j), mirror.local.column(j));
}

template <Scalar T>
int prepare_symmetric(const Context& context, const Grid& grid, const std::string& name,
                      const Share<T>& a, Symmetry symmetry, Triangle triangle) {
  const Real<T> largest = check_entries(context, grid, name, a, triangle);
  symmetrize(context, grid, name, a, symmetry, triangle,
             asymmetry_tolerance<T>(a.layout.rows.extent));
  const int exponent = scale_exponent(largest);
  scale_by_power_of_two(context, a.local, -exponent);
  return exponent;
}

template <Scalar T>
void fix_phases(const Context& context, const Grid& grid, const Share<T>& z, int exponent) {
  const MatrixView<T> x = z.local;
  const Axis rows = z.layout.rows;
  std::vector<double> largest(x.cols);
  for (Index j = 0; j < x.cols; ++j) largest[j] = largest_square(x.rows, x.column(j));
  grid.column().maximize(largest);

  // The first of the tied entries has the largest negated index.
  std::vector<double> negated(x.cols, -static_cast<double>(rows.extent));
  for (Index j = 0; j < x.cols; ++j) {
    const Index i = first_tied(x.rows, x.column(j), static_cast<Real<T>>(largest[j]));
    if (i < x.rows) negated[j] = -static_cast<double>(rows.global(i));
  }
  grid.column().maximize(negated);
  const auto pivot = [&](Index j) -> T* {
    const auto row = static_cast<Index>(-negated[j]);
    return row < rows.extent && rows.owns(row) ? &x(rows.below(row), j) : nullptr;
  };
  std::vector<T> pivots(x.cols);
  for (Index j = 0; j < x.cols; ++j) pivots[j] = pivot(j) != nullptr ? *pivot(j) : T{};
  grid.column().sum(pivots);

  for (Index j = 0; j < x.cols; ++j) {
    const Real<T> size = std::abs(pivots[j]);
    if (pivots[j] != size)
      context.kernels<T>().scale(x.rows, conjugate(pivots[j]) / size, x.column(j), x.column(j));
    if (pivot(j) != nullptr) *pivot(j) = size;
  }
  scale_by_power_of_two(context, x, exponent);
  if (!std::isfinite(largest_anywhere(context, grid, z)))
    throw SharedError(ErrorCode::Overflow,
                      "an eigenvector overflowed; the problem is too badly scaled");
}

#define INSTANTIATE(T)                                                                             \
  template Real<T> largest_anywhere(const Context&, const Grid&, const Share<T>&);                 \
  template Real<T> check_entries(const Context&, const Grid&, const std::string&, const Share<T>&, \
                                 Triangle);                                                        \
  template void symmetrize(const Context&, const Grid&, const std::string&, const Share<T>&,       \
                           Symmetry, Triangle, Real<T>);                                           \
  template int prepare_symmetric(const Context&, const Grid&, const std::string&, const Share<T>&, \
                                 Symmetry, Triangle);                                              \
  template void fix_phases(const Context&, const Grid&, const Share<T>&, int);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit::mpi
