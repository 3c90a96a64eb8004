#include "dense/svd.hpp"

#include "dense/block_svd.hpp"
#include "dense/full_to_bidiagonal.hpp"
#include "dense/graded.hpp"
#include "dense/jacobi_svd.hpp"
#include "dense/normalize.hpp"
#include "dense/qr.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

/// From this ratio of its sides on, a matrix is first made square by QR, which is all products.
constexpr double kTallRatio = 1.6;

/// The `least_scale` of the bidiagonal form of `a`: that of its rows times that of its columns.
template <Scalar T>
Real<T> least_scale_of_lines(const Context& context, MatrixView<T> a) {
  std::vector<Real<T>> rows(a.rows);
  std::vector<Real<T>> columns(a.cols);
  for (Index j = 0; j < a.cols; ++j) {
    columns[j] = largest_part(context.kernels<T>(), a.at(j));
    const T* const column = a.column(j);
    for (Index i = 0; i < a.rows; ++i) rows[i] = std::max(rows[i], largest_part(column[i]));
  }
  return least_scale_of(rows) * least_scale_of(columns);
}

template <Scalar T>
std::vector<Real<T>> decompose_by_reduction(const Context& context, MatrixView<T> a,
                                            SingularVectors<T> vectors, Real<T> least_scale) {
  Monitor& monitor = context.monitor;
  const Index n = a.cols;
  const Range wanted{vectors.first, vectors.first + vectors.v.cols};
  const auto reduction =
      monitor.phase("bidiagonalize", [&] { return BidiagonalReduction<T>(context, a); });
  const Buffer<Real<T>> u(n, wanted.size() > 0 ? wanted.end : 0);
  const Buffer<Real<T>> v(n, u.view().cols);
  auto values = monitor.phase("bidiagonal-svd", [&] {
    Bidiagonal<Real<T>> b = reduction.b();
    b.least_scale = least_scale;
    return decompose_bidiagonal(context, b, u.view(), v.view());
  });
  if (wanted.size() == 0) return values;
  monitor.phase("back-transform", [&] {
    set_zero(vectors.u);
    convert(u.view().columns(wanted), vectors.u.row_range({0, n}));
    convert(v.view().columns(wanted), vectors.v);
    reduction.apply_left(context, vectors.u.row_range({0, a.rows}));
    reduction.apply_right(context, vectors.v);
  });
  return values;
}

template <Scalar T>
std::vector<Real<T>> decompose_tall(const Context& context, MatrixView<T> a,
                                    SingularVectors<T> vectors) {
  const Real<T> least_scale = least_scale_of_lines(context, a);
  if (static_cast<double>(a.rows) < kTallRatio * static_cast<double>(a.cols))
    return decompose_by_reduction(context, a, vectors, least_scale);
  const std::vector<T> tau = context.monitor.phase("qr", [&] { return factor_qr(context, a); });
  const auto r = Buffer<T>::zeros(a.cols, a.cols);
  for (Index j = 0; j < a.cols; ++j) std::copy_n(a.column(j), j + 1, r.column(j));
  auto values = decompose_by_reduction(context, r.view(), vectors, least_scale);
  if (vectors.u.cols > 0)
    context.monitor.phase("back-transform", [&] { apply_reflectors(context, a, tau, vectors.u); });
  return values;
}

template <Scalar T>
std::vector<Real<T>> decompose_block(const Context& context, Buffer<T> a,
                                     SingularVectors<T> vectors, Accuracy accuracy) {
  if (a.view().rows < a.view().cols) {
    Buffer<T> adjoint(a.view().cols, a.view().rows);
    copy_adjoint(a.view(), adjoint.view());
    a = std::move(adjoint);
    std::swap(vectors.u, vectors.v);
  }
  if (accuracy == Accuracy::Relative) return decompose_by_rotations(context, std::move(a), vectors);
  const int exponent = scale_exponent(largest_part(context.kernels<T>(), a.view()));
  scale_by_power_of_two(context, a.view(), -exponent);
  std::vector<Real<T>> values = decompose_tall(context, a.view(), vectors);
  for (Real<T>& value : values) value = restore_scale<Real<T>>(value, exponent, "a singular value");
  return values;
}

}  // namespace

template <Scalar T>
std::vector<Real<T>> decompose(const Context& context, Buffer<T> a, SingularVectors<T> vectors,
                               Accuracy accuracy) {
  if (a.view().rows == 0 || a.view().cols == 0) return {};
  std::vector<Real<T>> values =
      decompose_by_blocks<T>(context, std::move(a), vectors,
                             [&](const Context& inner, Buffer<T> block, SingularVectors<T> own) {
                               return decompose_block(inner, std::move(block), own, accuracy);
                             });
  if (vectors.v.cols > 0)
    context.monitor.phase("normalize", [&] { normalize_phases(context, vectors.v, 0, vectors.u); });
  return values;
}

#define INSTANTIATE(T) \
  template std::vector<Real<T>> decompose(const Context&, Buffer<T>, SingularVectors<T>, Accuracy);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
