// A step needs uᴴA for the reflector from the left, and then A v for the one from the right. But v
// is the top row of the reflected matrix, scaled, and each entry of that row depends on one column
// only. So a single pass over the columns applies the last step's update and forms both products,
// where LAPACK reads the matrix twice and updates it besides.
#include "dense/full_to_bidiagonal.hpp"

#include "dense/householder.hpp"
#include "dense/qr.hpp"

namespace eigenkit {

constexpr Index kSharedEntries = 1 << 14;

template <Scalar T>
BidiagonalReduction<T>::BidiagonalReduction(const Context& context, MatrixView<T> a)
    : b_(a.cols),
      left_(a),
      right_(a.cols - 1, a.cols - 1),
      left_tau_(a.cols),
      right_tau_(a.cols - 1) {
  const Kernels<T>& kernels = context.kernels<T>();
  const Index m = a.rows;
  const Index n = a.cols;
  // The update that is owed is A ← A − u c − x vᴴ, with the u and v of the last step.
  std::vector<T> c(n);
  std::vector<T> x(m);
  std::vector<T> v(n);
  const Buffer<T> sums(m, context.team.size());

  for (Index k = 0; k < n; ++k) {
    context.monitor.advance(static_cast<double>(k), static_cast<double>(n));
    const Index height = m - k;
    const auto settle = [&](Index j) {
      if (k == 0) return;
      kernels.add_scaled(height, -c[j], &a(k, k - 1), &a(k, j));
      kernels.add_scaled(height, -conjugate(v[j]), &x[k], &a(k, j));
    };
    settle(k);
    T* const u = &a(k, k);
    const Elimination<T> left = make_reflector(kernels, height, u, u);
    left_tau_[k] = left.tau;
    b_.diagonal[k] = left.beta;
    const Index width = n - (k + 1);
    if (width == 0) break;

    // v ← the conjugate of the top row of Hᴴ A, and sums ← A v without the first column.
    const Team team = context.team.only_if(height * width >= kSharedEntries);
    team.for_each_piece(width, [&](Range range, Index piece) {
      std::fill_n(sums.column(piece), height, T{});
      for (Index j = k + 1 + range.begin; j < k + 1 + range.end; ++j) {
        settle(j);
        c[j] = conjugate(left.tau) * kernels.dot(height, u, &a(k, j));
        v[j] = conjugate(a(k, j) - c[j]);
        if (j > k + 1) kernels.add_scaled(height, v[j], &a(k, j), sums.column(piece));
      }
    });
    const T top = v[k + 1];
    const Elimination<T> right = make_reflector(kernels, width, &v[k + 1], &v[k + 1]);
    right_tau_[k] = right.tau;
    b_.above[k] = right.beta;
    std::copy_n(&v[k + 1], width, right_.column(k) + k);

    // x = τ (A − u c) v, where the sums lack the division of v by its pivot.
    T cv{};
    for (Index j = k + 1; j < n; ++j) cv += c[j] * v[j];
    kernels.scale(height, right.tau, &a(k, k + 1), &x[k]);
    kernels.add_scaled(height, -right.tau * cv, u, &x[k]);
    for (Index piece = 0; right.tau != T{} && piece < team.size(); ++piece)
      kernels.add_scaled(height, right.tau / (top - right.beta), sums.column(piece), &x[k]);
  }
}

template <Scalar T>
void BidiagonalReduction<T>::apply_left(const Context& context, MatrixView<T> c) const {
  apply_reflectors(context, left_, left_tau_, c);
}

template <Scalar T>
void BidiagonalReduction<T>::apply_right(const Context& context, MatrixView<T> c) const {
  apply_reflectors(context, right_.view(), right_tau_, c.row_range({1, c.rows}));
}

#define INSTANTIATE(T) template class BidiagonalReduction<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
