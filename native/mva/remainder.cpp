#include "mva/remainder.hpp"

#include <numeric>

#include "blas/blas.hpp"
#include "mva/leading.hpp"

namespace eigenkit::mva {
namespace {

/// The largest entry of X is near one. Below this value the squares of residuals would underflow.
constexpr double kLeastValue = 1e-130;

/// By Gauss-Jordan elimination on the columns of V, which keeps each row at its own scale.
Pivots choose_pivots(const Context& context, ConstMatrixView<double> v) {
  const Kernels<double>& kernels = context.kernels<double>();
  Pivots pivots{{}, Buffer<double>(v.rows, v.cols)};
  const MatrixView<double> w = pivots.w.view();
  copy(v, w);
  for (Index j = 0; j < w.cols; ++j) {
    context.monitor.checkpoint();
    const std::span column(w.column(j), w.rows);
    const Index p =
        std::ranges::max_element(column, {}, [](double x) { return std::abs(x); }) - column.begin();
    pivots.channels.push_back(p);
    kernels.scale(w.rows, -1 / w(p, j), w.column(j), w.column(j));
    for (Index other = 0; other < w.cols; ++other) {
      if (other != j) kernels.add_scaled(w.rows, w(p, other), w.column(j), w.column(other));
    }
    for (Index any = 0; any < w.cols; ++any) w(p, any) = 0;
  }
  return pivots;
}

}  // namespace

void project_out(ConstMatrixView<double> v, const Pivots& pivots, MatrixView<double> x) {
  const Buffer<double> t(v.cols, x.cols);
  for (int pass = 0; pass < 2; ++pass) {
    blas::multiply(Op::Adjoint, v, x, t.view());
    blas::multiply(Op::None, v, t.view(), x, Accumulate::Subtract);
  }
  blas::multiply(Op::Adjoint, pivots.w.view(), x, t.view());
  for (Index j = 0; j < v.cols; ++j)
    copy(t.view().row_range({j, j + 1}), x.row_range({pivots.channels[j], pivots.channels[j] + 1}));
}

/// An eigensolver leaves an error of ε in each entry of a vector, however small. One step of the
/// power method makes that ε times the size of its channel, and Gram-Schmidt keeps it so.
void Remainder::polish(MatrixView<double> v, Index first) {
  const Kernels<double>& kernels = context_.kernels<double>();
  const Index d = v.rows;
  const Buffer<double> g(d, v.cols - first);
  multiply(v.columns_from(first), g.view());
  for (Index j = first; j < v.cols; ++j) {
    context_.monitor.checkpoint();
    double* const x = g.column(j - first);
    kernels.add_scaled(d, samples_ * kernels.dot(d, mean_.data(), v.column(j)), mean_.data(), x);
    kernels.scale(d, 1 / kernels.dot(d, x, v.column(j)), x, x);
    for (int pass = 0; pass < 2; ++pass) {
      for (Index i = 0; i < j; ++i)
        kernels.add_scaled(d, -kernels.dot(d, v.column(i), x), v.column(i), x);
    }
    kernels.scale(d, 1 / std::sqrt(kernels.dot(d, x, x)), x, v.column(j));
  }
}

void Remainder::remove(ConstMatrixView<double> v, Index first, double largest) {
  const Kernels<double>& kernels = context_.kernels<double>();
  const Index d = v.rows;
  const MatrixView<double> mean = packed_view(mean_.data(), d, 1);
  double cancelled = largest;
  if (const double along = kernels.dot(d, mean.data, v.column(first));
      v.cols == first + 1 && samples_ * along * along > largest / 2) {
    multiply(v.at(first), mean);
    cancelled = kernels.dot(d, mean.data, v.column(first));
    kernels.scale(d, -1 / (samples_ * along), mean.data, mean.data);
  }
  const Pivots pivots = choose_pivots(context_, v);
  project_out(v, pivots, mean);
  project(v, pivots);

  for (Index j = first; j < v.cols; ++j) {
    for (Index i = 0; i < d; ++i)
      errors_[i] += cancelled * squared_magnitude(kProjectionError * v(i, j));
  }
  for (Index j = 0; j < v.cols; ++j) {
    double inherited = 0;
    for (Index i = 0; i < d; ++i)
      inherited += errors_[i] * squared_magnitude(pivots.w.view()(i, j));
    errors_[pivots.channels[j]] = inherited;
  }
}

void Remainder::complete(ScatterSpectrum& spectrum, MatrixView<double> v, const Round& round) {
  std::vector<double>& values = spectrum.values;
  for (Index first = 0; first < std::ssize(values);) {
    const Index found = std::ssize(values);
    polish(v.leading(found), first);
    if (found == v.cols) break;
    remove(v.leading(found), first, values[first]);
    spectrum.blur = std::reduce(errors_.begin(), errors_.end(), kLeastValue);
    std::ranges::copy(round(v.columns_from(found), spectrum.blur), std::back_inserter(values));
    first = found;
  }
  spectrum.is_orthonormal = true;
}

}  // namespace eigenkit::mva
