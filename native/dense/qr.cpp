#include "dense/qr.hpp"

#include "blas/blas.hpp"

namespace eigenkit {
namespace {

constexpr Index kPanelWidth = 64;
constexpr Index kColumnsPerTask = 256;

/// The panel of `a` that starts on the diagonal at `first`.
template <class T>
MatrixView<T> panel_at(MatrixView<T> a, Index first) {
  return a.block(first, first, a.rows - first, std::min(kPanelWidth, a.cols - first));
}

template <Scalar T>
void reflect(const Context& context, Op op, ConstMatrixView<T> v, ConstMatrixView<T> t,
             MatrixView<T> c) {
  const Buffer<T> work(std::min(kColumnsPerTask, c.cols) * v.cols, context.team.size());
  context.team.for_each_range(c.cols, kColumnsPerTask, [&](Range range, int slot) {
    context.monitor.checkpoint();
    blas::reflect_block(op, v, t, c.columns(range), work.column(slot));
  });
}

}  // namespace

template <Scalar T>
std::vector<T> factor_qr(const Context& context, MatrixView<T> a) {
  std::vector<T> tau(a.cols);
  const Buffer<T> factor(kPanelWidth * kPanelWidth);
  for (Index first = 0; first < a.cols; first += kPanelWidth) {
    const MatrixView<T> panel = panel_at(a, first);
    const MatrixView<T> t = factor.piece(0, panel.cols, panel.cols);
    blas::factor_qr(blas::QrScheme::Recursive, panel, t);
    for (Index j = 0; j < panel.cols; ++j) tau[first + j] = t(j, j);
    reflect(context, Op::Adjoint, panel, t,
            a.row_range({first, a.rows}).columns_from(first + panel.cols));
  }
  return tau;
}

template <Scalar T>
void apply_reflectors(const Context& context, ConstMatrixView<T> v, const std::vector<T>& tau,
                      MatrixView<T> c) {
  const Buffer<T> factor(kPanelWidth * kPanelWidth);
  for (Index first = round_up(v.cols, kPanelWidth) - kPanelWidth; first >= 0;
       first -= kPanelWidth) {
    const auto panel = panel_at(v, first);
    const MatrixView<T> t = factor.piece(0, panel.cols, panel.cols);
    blas::form_block_factor(panel, &tau[first], t);
    reflect(context, Op::None, panel, t, c.row_range({first, c.rows}));
  }
}

template <Scalar T>
void orthonormalize_by_reflection(const Context& context, MatrixView<T> a) {
  const Buffer<T> factors(a.rows, a.cols);
  const MatrixView<T> v = factors.view();
  copy(a, v);
  const std::vector<T> tau = factor_qr(context, v);
  set_zero(a);
  for (Index j = 0; j < a.cols; ++j) a(j, j) = std::real(v(j, j)) < 0 ? -1 : 1;
  apply_reflectors(context, v, tau, a);
}

template <Scalar T>
void complete_basis(const Context& context, MatrixView<T> a, Index known) {
  if (known >= a.cols) return;
  const Buffer<T> factors(a.rows, known);
  copy(a.leading(known), factors.view());
  const std::vector<T> tau = factor_qr(context, factors.view());
  set_zero(a.columns_from(known));
  for (Index j = known; j < a.cols; ++j) a(j, j) = 1;
  apply_reflectors(context, factors.view(), tau, a.columns_from(known));
}

#define INSTANTIATE(T)                                                                      \
  template std::vector<T> factor_qr(const Context&, MatrixView<T>);                         \
  template void apply_reflectors(const Context&, ConstMatrixView<T>, const std::vector<T>&, \
                                 MatrixView<T>);                                            \
  template void complete_basis(const Context&, MatrixView<T>, Index);                       \
  template void orthonormalize_by_reflection(const Context&, MatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
