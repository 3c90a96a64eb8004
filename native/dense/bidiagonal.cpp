#include "dense/bidiagonal.hpp"

#include "blas/blas.hpp"
#include "dense/projected.hpp"
#include "dense/qr.hpp"

namespace eigenkit {
namespace {

/// The vector of σ mixes with that of −σ by ε σ₀ / σ, which shows in each half of it as a loss of
/// orthogonality. Below this part of σ₀, that is worth mending.
constexpr double kMixedBelow = 1.0 / 16;

/// Makes the columns from `first` on orthogonal to those before them. A column changes by its loss
/// of orthogonality, and the residual by that times σ, which is ε σ₀ again.
template <RealScalar R>
void mend(const Context& context, MatrixView<R> x, Index first) {
  const MatrixView<R> mixed = x.columns_from(first);
  const Buffer<R> overlap(x.cols, mixed.cols);
  const MatrixView<R> c = overlap.view();
  context.team.for_each_range(c.cols, kStripStep, [&](Range range, int /*slot*/) {
    context.monitor.checkpoint();
    blas::multiply(Op::Adjoint, x, mixed.columns(range), c.columns(range));
  });
  R squares = 0;
  for (Index j = 0; j < c.cols; ++j) {
    c(first + j, j) = (c(first + j, j) - 1) / 2;
    std::fill(c.column(j) + first + j + 1, c.column(j) + c.rows, R{0});
    squares += context.kernels<R>().dot(c.rows, c.column(j), c.column(j));
  }
  if (squares > kEpsilon<R>) return orthonormalize_by_reflection(context, x);

  // x ← x (I + c)⁻¹, to first order, which here is to rounding.
  const Buffer<R> change(x.rows, c.cols);
  context.team.for_each_range(c.cols, kStripStep, [&](Range range, int /*slot*/) {
    context.monitor.checkpoint();
    blas::multiply(Op::None, x, c.columns(range), change.view().columns(range));
  });
  for (Index j = 0; j < c.cols; ++j)
    context.kernels<R>().add_scaled(x.rows, -1, change.column(j), mixed.column(j));
}

}  // namespace

template <RealScalar R>
std::vector<R> decompose_bidiagonal(const Context& context, const Bidiagonal<R>& b, MatrixView<R> u,
                                    MatrixView<R> v) {
  const Index n = b.order();
  const Index count = u.cols;
  Tridiagonal<R> t(2 * n);
  t.least_scale = b.least_scale;
  for (Index i = 0; i < n; ++i) {
    t.off_diagonal[2 * i] = b.diagonal[i];
    if (i + 1 < n) t.off_diagonal[2 * i + 1] = b.above[i];
  }
  Buffer<R> z(2 * n, count);
  const std::vector<R> both_signs = diagonalize(context, std::move(t), z.view());
  std::vector<R> values(both_signs.rbegin(), both_signs.rbegin() + n);
  for (R& value : values) value = std::max(value, R{0});

  const R root_two = std::sqrt(R{2});
  for (Index j = 0; j < count; ++j) {
    const R* const pair = z.column(count - 1 - j);
    for (Index i = 0; i < n; ++i) {
      v(i, j) = root_two * pair[2 * i];
      u(i, j) = root_two * pair[2 * i + 1];
    }
  }
  z = {};
  Index clean = 0;
  while (clean < count && values[clean] > kMixedBelow * values[0]) ++clean;
  if (clean < count) {
    mend(context, u, clean);
    mend(context, v, clean);
  }
  return values;
}

template <RealScalar R>
std::optional<std::vector<R>> decompose_if_level(const Context& context, const Bidiagonal<R>& b,
                                                 MatrixView<R> u, MatrixView<R> v) {
  const Index n = b.order();
  const Index count = v.cols;
  const auto above = [&](Index i) { return 0 <= i && i + 1 < n ? b.above[i] : R{0}; };
  Tridiagonal<R> t(n);
  for (Index i = 0; i < n; ++i) {
    t.diagonal[i] = b.diagonal[i] * b.diagonal[i] + above(i - 1) * above(i - 1);
    t.off_diagonal[i] = b.diagonal[i] * above(i);
  }
  const std::vector<R> squares = diagonalize(context, std::move(t), u);
  if (kLevelRatio * kLevelRatio * squares[n - count] <= squares.back()) return std::nullopt;
  std::vector<R> values(count);
  for (Index j = 0; j < count; ++j) {
    values[j] = std::sqrt(squares[n - 1 - j]);
    copy(u.at(count - 1 - j), v.at(j));
  }
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < n; ++i)
      u(i, j) = (b.diagonal[i] * v(i, j) + above(i) * v(std::min(i + 1, n - 1), j)) / values[j];
  }
  return values;
}

#define INSTANTIATE(R)                                                                            \
  template std::optional<std::vector<R>> decompose_if_level(const Context&, const Bidiagonal<R>&, \
                                                            MatrixView<R>, MatrixView<R>);        \
  template std::vector<R> decompose_bidiagonal(const Context&, const Bidiagonal<R>&,              \
                                               MatrixView<R>, MatrixView<R>);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE)

}  // namespace eigenkit
