#include "operators/band_inverse.hpp"

#include "blas/blas.hpp"
#include "dense/scaling.hpp"
#include "operators/rates.hpp"

namespace eigenkit {
namespace {

constexpr Index kColumnsPerTask = 192;
/// An equilibrated row has a sum of at least a quarter, and is rounded relative to that.
template <Scalar T>
constexpr Real<T> kLeastPivot = kEpsilon<T> / 8;

Index panel_width(Index band_width) { return std::clamp<Index>(band_width / 32 * 8, 8, 64); }

Index stored_height(Index order, Index width) {
  return std::min(order, 3 * width + 2 * panel_width(width) + 1);
}

template <Scalar T>
double band_solve_seconds(Index order, Index width, Index columns) {
  const double entries =
      static_cast<double>(order) * static_cast<double>(stored_height(order, width));
  return 2 * rates::dense_product<T>(entries, static_cast<double>(columns));
}

}  // namespace

template <Scalar T>
FactorCosts BandInverse<T>::costs(const Ordering& ordering) {
  const Index order = std::ssize(ordering.position);
  const Index width = ordering.band_width;
  const auto n = static_cast<double>(order);
  const double bytes = n * static_cast<double>(stored_height(order, width)) * sizeof(T);
  const double products = std::min(n * std::pow(width, 2) * 3, std::pow(n, 3) / 2);
  return {bytes, products / rates::kProductRate<T> + 10 * bytes / rates::kBytesPerSecond,
          band_solve_seconds<T>(order, width, 1)};
}

template <Scalar T>
double BandInverse<T>::seconds(Index columns) const {
  return band_solve_seconds<T>(a_.rows, ordering_.band_width, columns);
}

template <Scalar T>
BandInverse<T>::BandInverse(const Context& context, Ordering ordering)
    : Operator<T>(std::ssize(ordering.position), std::ssize(ordering.position)),
      context_(context),
      ordering_(std::move(ordering)),
      storage_(stored_height(this->rows(), ordering_.band_width), this->rows()),
      a_(storage_.view()),
      pivots_(this->rows()) {
  context.team.for_each_range(a_.cols, kColumnsPerTask, [&](Range range, int /*slot*/) {
    context.monitor.checkpoint();
    set_zero(a_.columns(range));
  });
  const Index above = 2 * ordering_.band_width + panel_width(ordering_.band_width);
  if (a_.rows < a_.cols) a_ = {a_.data + above, a_.cols, a_.cols, a_.stride - 1};
}

template <Scalar T>
void BandInverse<T>::add(const Operand<T>& a, Real<T> factor) {
  if (!a.sparse) return add_entries(context_, a, factor, a_);
  a.sparse->for_each_entry(context_.monitor, [&](Index i, Index j, T value) {
    a_(ordering_.position[i], ordering_.position[j]) += factor * value;
  });
}

/// x ← L⁻¹ P x, for one panel's part of L and P.
template <Scalar T>
void BandInverse<T>::eliminate(const Panel& panel, MatrixView<T> x) const {
  const Range top = panel.columns;
  const Range below{top.end, panel.bottom};
  for (Index j = 0; j < x.cols; ++j) {
    for (Index i = top.begin; i < top.end; ++i) std::swap(x(i, j), x(pivots_[i], j));
  }
  blas::solve_unit_lower(a_.columns(top).row_range(top), x.row_range(top));
  blas::multiply(Op::None, a_.columns(top).row_range(below), x.row_range(top), x.row_range(below),
                 Accumulate::Subtract);
}

template <Scalar T>
void BandInverse<T>::equilibrate(std::span<const double> row_sizes) {
  const Index n = a_.rows;
  scales_.resize(n);
  for (Index i = 0; i < n; ++i)
    scales_[ordering_.position[i]] = std::ldexp(Real<T>{1}, -scale_exponent(row_sizes[i]) / 2);
  context_.team.for_each_range(n, kColumnsPerTask, [&](Range columns, int /*slot*/) {
    context_.monitor.checkpoint();
    for (Index j = columns.begin; j < columns.end; ++j) {
      const Index end = std::min(j + ordering_.band_width + 1, n);
      for (Index i = std::max<Index>(j - ordering_.band_width, 0); i < end; ++i)
        a_(i, j) = a_(i, j) * scales_[i] * scales_[j];
    }
  });
}

template <Scalar T>
void BandInverse<T>::factor(std::span<const double> row_sizes) {
  equilibrate(row_sizes);
  const Kernels<T>& kernels = context_.kernels<T>();
  const Index n = a_.rows;
  const Index width = ordering_.band_width;
  for (Panel panel; panel.columns.end < n;) {
    context_.monitor.advance(static_cast<double>(panel.columns.end), static_cast<double>(n));
    panel.columns = {panel.columns.end, std::min(panel.columns.end + panel_width(width), n)};
    panel.bottom = std::min(panel.columns.end + width, n);
    for (Index k = panel.columns.begin; k < panel.columns.end; ++k) {
      const Range rows{k, std::min(k + width + 1, n)};
      T* const column = a_.column(k);
      const Index pivot =
          std::ranges::max_element(column + k, column + rows.end, {}, squared_magnitude<T>) -
          column;
      if (std::abs(column[pivot]) < kLeastPivot<T>) column[pivot] = kLeastPivot<T>;
      pivots_[k] = pivot;
      panel.right = std::max(panel.right, std::min(pivot + width + 1, n));
      for (Index j = panel.columns.begin; j < panel.columns.end; ++j)
        std::swap(a_(k, j), a_(pivot, j));
      T* const multipliers = &a_(k, k) + 1;
      kernels.scale(rows.size() - 1, T{1} / a_(k, k), multipliers, multipliers);
      for (Index j = k + 1; j < panel.columns.end; ++j)
        kernels.add_scaled(rows.size() - 1, -a_(k, j), multipliers, &a_(k, j) + 1);
    }
    const MatrixView<T> beyond = a_.columns({panel.columns.end, panel.right});
    context_.team.for_each_range(beyond.cols, kColumnsPerTask, [&](Range range, int /*slot*/) {
      context_.monitor.checkpoint();
      eliminate(panel, beyond.columns(range));
    });
    panels_.push_back(panel);
  }
}

template <Scalar T>
void BandInverse<T>::multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) {
  const std::vector<Index>& position = ordering_.position;
  const MatrixView<T> reordered = reordered_.view(x.rows, x.cols);
  context_.team.for_each_range(x.cols, kStripStep, [&](Range range, int /*slot*/) {
    const MatrixView<T> z = reordered.columns(range);
    for (Index j = 0; j < z.cols; ++j) {
      for (Index i = 0; i < z.rows; ++i)
        z(position[i], j) = scales_[position[i]] * x(i, range.begin + j);
    }
    for (const Panel& panel : panels_) {
      context_.monitor.checkpoint();
      eliminate(panel, z);
    }
    for (auto panel = panels_.rbegin(); panel != panels_.rend(); ++panel) {
      context_.monitor.checkpoint();
      const Range top = panel->columns;
      const Range beyond{top.end, panel->right};
      blas::multiply(Op::None, a_.row_range(top).columns(beyond), z.row_range(beyond),
                     z.row_range(top), Accumulate::Subtract);
      blas::solve_triangular(blas::Side::Left, Op::None, a_.row_range(top).columns(top),
                             z.row_range(top));
    }
    for (Index j = 0; j < z.cols; ++j) {
      for (Index i = 0; i < z.rows; ++i)
        y(i, range.begin + j) = scales_[position[i]] * z(position[i], j);
    }
  });
}

#define INSTANTIATE(T) template class BandInverse<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
