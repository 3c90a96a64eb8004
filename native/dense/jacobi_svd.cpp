#include "dense/jacobi_svd.hpp"

#include "dense/jacobi.hpp"
#include "dense/permutation.hpp"
#include "dense/qr.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

/// No entry is squared, so the largest is put here, which leaves the most room below it.
constexpr int kTopExponent = 980;
/// Entries that one task of a reflection takes.
constexpr Index kEntriesInReflection = 1 << 15;

/// Row i and column j of Q R are `rows[i]` and `columns[j]` of the matrix.
template <Scalar T>
struct PivotedQr {
  std::vector<Index> rows;
  std::vector<Index> columns;
  /// One for each row of R that is not zero.
  std::vector<T> tau{};
};

/// Clears the first column of `a`, whose corner is its largest entry, as `factor_qr` does. Returns
/// τ, and in `largest` the largest part of each other column below the first row.
template <Scalar T>
T reflect_first_column(const Context& context, MatrixView<T> a, T* v, double* largest) {
  const Kernels<T>& kernels = context.kernels<T>();
  const Index below = a.rows - 1;
  T* const x = a.column(0);
  const double size = std::abs(x[0]);
  for (Index i = 0; i < a.rows; ++i) v[i] = x[i] / size;
  const double beta =
      -std::copysign(size * std::sqrt(std::real(kernels.dot(a.rows, v, v))), std::real(x[0]));
  const T pivot = x[0] - beta;
  const T tau = -pivot / beta;
  v[0] = 1;
  for (Index i = 1; i < a.rows; ++i) v[i] = x[i] / pivot;

  context.team.for_each_range(a.cols - 1, ceil_div(kEntriesInReflection, a.rows),
                              [&](Range range, int /*slot*/) {
                                for (Index j = range.begin + 1; j <= range.end; ++j) {
                                  T* const column = a.column(j);
                                  const T weight = conjugate(tau) * kernels.dot(a.rows, v, column);
                                  column[0] -= weight;
                                  // weight v = (weight / pivot) x. Far-apart rows underflow in v,
                                  // and far-apart columns there.
                                  if (const T ratio = weight / pivot;
                                      largest_part(ratio) > std::ldexp(1.0, -kTopExponent)) {
                                    kernels.add_scaled(below, -ratio, x + 1, column + 1);
                                  } else {
                                    kernels.add_scaled(below, -weight, v + 1, column + 1);
                                  }
                                  largest[j] = largest_part(kernels, a.block(1, j, below, 1));
                                }
                              });
  x[0] = beta;
  std::copy_n(v + 1, below, x + 1);
  return tau;
}

template <Scalar T>
PivotedQr<T> factor_qr_with_pivots(const Context& context, MatrixView<T> a) {
  PivotedQr<T> qr{all_lines(a.rows), all_lines(a.cols)};
  std::vector<double> largest(a.cols);
  for (Index j = 0; j < a.cols; ++j) largest[j] = largest_part(context.kernels<T>(), a.at(j));
  const Buffer<T> v(a.rows);
  for (Index k = 0; k < a.cols; ++k) {
    context.monitor.advance(static_cast<double>(k), static_cast<double>(a.cols));
    const Index column = std::max_element(largest.begin() + k, largest.end()) - largest.begin();
    if (largest[column] == 0) break;
    std::swap_ranges(a.column(k), a.column(k) + a.rows, a.column(column));
    std::swap(qr.columns[k], qr.columns[column]);
    const Index row = std::ranges::max_element(&a(k, k), a.column(k) + a.rows, {},
                                               [](T x) { return largest_part(x); }) -
                      a.column(k);
    for (Index j = 0; j < a.cols; ++j) std::swap(a(k, j), a(row, j));
    std::swap(qr.rows[k], qr.rows[row]);
    qr.tau.push_back(reflect_first_column(context, a.block(k, k, a.rows - k, a.cols - k), v.data(),
                                          &largest[k]));
  }
  return qr;
}

}  // namespace

template <Scalar T>
std::vector<Real<T>> decompose_by_rotations(const Context& context, Buffer<T> a,
                                            SingularVectors<T> vectors) {
  using W = Widened<T>;
  const Index m = a.view().rows;
  const Index n = a.view().cols;
  const Range wanted{vectors.first, vectors.first + vectors.v.cols};
  const Buffer<W> factors(m, n);
  const MatrixView<W> r = factors.view();
  convert(a.view(), r);
  a = {};
  const int exponent = scale_exponent(largest_part(context.kernels<W>(), r)) - kTopExponent;
  scale_by_power_of_two(context, r, -exponent);
  const auto qr = context.monitor.phase("qr", [&] { return factor_qr_with_pivots(context, r); });

  const Index rank = std::ssize(qr.tau);
  const auto y = Buffer<W>::zeros(n, n);
  for (Index i = 0; i < rank; ++i) {
    for (Index j = i; j < n; ++j) y.view()(j, i) = conjugate(r(i, j));
  }
  const auto w = Buffer<W>::zeros(wanted.size() > 0 ? m : 0, n);
  for (Index j = 0; wanted.size() > 0 && j < n; ++j) w.view()(j, j) = 1;
  const std::vector<double> found = rotate_to_orthogonal(
      context, y.view().leading(rank), w.view().block(0, 0, wanted.size() > 0 ? rank : 0, rank));

  std::vector<Real<T>> values(n);
  for (Index j = 0; j < rank; ++j)
    values[j] = restore_scale<Real<T>>(found[j], exponent, "a singular value");
  if (wanted.size() == 0) return values;
  context.monitor.phase("back-transform", [&] {
    complete_basis(context, y.view(), rank - std::ranges::count(found, 0.0));
    apply_reflectors(context, r.leading(rank), qr.tau, w.view().columns(wanted));
    for (Index j = 0; j < wanted.size(); ++j) {
      spread(w.column(wanted.begin + j), qr.rows, m, vectors.u.column(j));
      spread(y.column(wanted.begin + j), qr.columns, n, vectors.v.column(j));
    }
  });
  return values;
}

#define INSTANTIATE(T)                                                            \
  template std::vector<Real<T>> decompose_by_rotations(const Context&, Buffer<T>, \
                                                       SingularVectors<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
