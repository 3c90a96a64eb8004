#include "iterative/orthonormalize.hpp"

#include "blas/blas.hpp"
#include "iterative/wanted.hpp"

namespace eigenkit {
namespace {

/// √(‖a‖₁ ‖a‖∞), which is at least ‖a‖₂.
template <Scalar T>
double norm_bound(MatrixView<T> a) {
  std::vector<double> rows(a.rows);
  std::vector<double> columns(a.cols);
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i <= j; ++i) {
      const double size = std::sqrt(squared_magnitude(a(i, j)));
      rows[i] += size;
      columns[j] += size;
    }
  }
  return std::sqrt(std::ranges::max(rows) * std::ranges::max(columns));
}

template <Scalar T>
class CholeskyPass {
 public:
  CholeskyPass(Space<T>& space, MatrixView<T> x, Index fixed)
      : space_(space),
        basis_(x.leading(fixed)),
        x_(x.columns_from(fixed)),
        factor_(x_.cols, x_.cols),
        inverse_(x_.cols, x_.cols) {}

  /// Projects, and factors the Gram matrix of the normalised columns plus `shift` I. Returns the
  /// factor by which a rounding error in them would grow; infinite if the factorisation fails.
  double prepare(double shift = 0) {
    const MatrixView<T> g = factor_.view();
    const MatrixView<T> inverse = inverse_.view();
    const std::vector<double> lost = space_.project(basis_, x_);
    space_.overlap(x_, x_, g);
    std::vector<Real<T>> scales(g.cols);
    double cancellation = 1;
    for (Index j = 0; j < g.cols; ++j) {
      if (!(std::real(g(j, j)) >= std::numeric_limits<Real<T>>::min() / kEpsilon<T>))
        return kInfinity;
      scales[j] = 1 / std::sqrt(std::real(g(j, j)));
      cancellation = std::max(cancellation, lost[j] * scales[j]);
      for (Index i = 0; i < j; ++i) g(i, j) *= scales[i] * scales[j];
      g(j, j) = static_cast<Real<T>>(1 + shift);
    }
    if (blas::cholesky(g)) return kInfinity;
    set_zero(inverse);
    for (Index j = 0; j < g.cols; ++j) inverse(j, j) = 1;
    blas::solve_triangular(blas::Side::Left, Op::None, g, inverse);
    const double growth = norm_bound(inverse);
    for (Index j = 0; j < g.cols; ++j) {
      for (Index i = 0; i <= j; ++i) inverse(i, j) *= scales[i];
    }
    return growth * cancellation;
  }

  void apply() { space_.operations().rotate(x_, inverse_.view()); }

  /// A whole pass, unless the growth is beyond `limit`.
  bool run(double limit, double shift = 0) {
    if (!(prepare(shift) < limit)) return false;
    apply();
    return true;
  }

 private:
  Space<T>& space_;
  MatrixView<T> basis_;
  MatrixView<T> x_;
  Buffer<T> factor_;
  Buffer<T> inverse_;
};

template <Scalar T>
QrForm try_cholesky(Space<T>& space, MatrixView<T> x, Index fixed, double one_pass_limit) {
  const double two_pass_limit = 1 / std::sqrt(kEpsilon<T>);
  const double last_pass_limit = QrSettings{}.one_pass_limit;
  CholeskyPass<T> pass(space, x, fixed);
  if (const double growth = pass.prepare(); growth < two_pass_limit) {
    pass.apply();
    // What is lost is judged against n ε, so very short vectors can afford less.
    const double shortness = std::min(std::sqrt(static_cast<double>(space.dimension())) / 10, 1.0);
    if (growth < one_pass_limit * shortness) return QrForm::CholeskyOnce;
    if (pass.run(last_pass_limit)) return QrForm::CholeskyTwice;
  }
  const double shift = 10 * kEpsilon<T> * static_cast<double>(x.cols - fixed);  // 10 ε trace
  const bool is_done =
      pass.run(kInfinity, shift) && pass.run(two_pass_limit) && pass.run(last_pass_limit);
  return is_done ? QrForm::ShiftedCholesky : QrForm::Householder;
}

/// Stands in for reflectors, which know no metric.
template <Scalar T>
void orthonormalize_one_by_one(Space<T>& space, MatrixView<T> x, Index fixed) {
  for (Index j = fixed; j < x.cols; ++j) {
    if (const double left = space.orthogonalize(x.leading(j), x.at(j)); left > 0) {
      space.scale(1 / left, x.at(j));
    } else {
      space.draw_direction(x.leading(j), x.at(j));
    }
  }
}

}  // namespace

template <Scalar T>
QrForm orthonormalize(Space<T>& space, MatrixView<T> x, Index fixed, QrSettings settings) {
  if (fixed == x.cols) return QrForm::CholeskyOnce;
  const QrForm form = settings.uses_cholesky
                          ? try_cholesky(space, x, fixed, settings.one_pass_limit)
                          : QrForm::Householder;
  if (form != QrForm::Householder) return form;
  space.has_metric() || !settings.uses_reflectors ? orthonormalize_one_by_one(space, x, fixed)
                                                  : space.operations().householder(x);
  return form;
}

#define INSTANTIATE(T) template QrForm orthonormalize(Space<T>&, MatrixView<T>, Index, QrSettings);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
