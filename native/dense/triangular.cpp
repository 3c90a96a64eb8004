#include "dense/triangular.hpp"

#include "core/error.hpp"
#include "dense/cholesky.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {

void refuse_zero_diagonal(const std::string& name, Index j) {
  throw Error(ErrorCode::Singular, name + " is singular: its diagonal entry " + std::to_string(j) +
                                       " (counting from 0) is zero");
}

void refuse_inverse_overflow(const std::string& name) {
  throw Error(ErrorCode::Overflow, name + " is so close to singular that its inverse overflows");
}

void refuse_factor_overflow() {
  throw Error(ErrorCode::Overflow, "a triangular factor overflowed; scale its matrix towards 1");
}

template <Scalar T>
void require_regular(const TiledMatrix<T>& u, const std::string& name) {
  const Index size = u.tile_size();
  for (Index j = 0; j < u.order(); ++j) {
    if (u.strip(j / size)(j % size, j % size) == T{}) refuse_zero_diagonal(name, j);
  }
}

template <Scalar T>
TiledMatrix<T> invert_triangular(const Context& context, const TiledMatrix<T>& u,
                                 const std::string& name) {
  require_regular(u, name);
  // Strip k of the inverse is [I 0 …] U⁻¹, and needs no other.
  TiledMatrix<T> inverse(u.order(), u.tile_size());
  context.team.for_each(u.tiles(), [&](Index k, int /*slot*/) {
    context.monitor.advance(static_cast<double>(k), static_cast<double>(u.tiles()));
    const MatrixView<T> strip = inverse.strip(k);
    set_zero(strip);
    for (Index j = 0; j < strip.rows; ++j) strip(j, j) = T{1};
    solve_stripe(context, u, k, Op::None, strip);
    if (std::isfinite(largest_part(context.kernels<T>(), strip))) return;
    refuse_inverse_overflow(name);
  });
  return inverse;
}

template <Scalar T>
void write_triangular(const Context& context, const TiledMatrix<T>& u, int exponent,
                      MatrixView<T> full) {
  context.team.for_each(u.tiles(), [&](Index j, int /*slot*/) {
    context.monitor.checkpoint();
    const MatrixView<T> columns = full.columns(u.span(j)).row_range({0, u.span(j).end});
    for (Index i = 0; i <= j; ++i) copy(u.tile(i, j), columns.row_range(u.span(i)));
    if (exponent == 0) return;
    scale_by_power_of_two(context, columns, exponent);
    if (std::isfinite(largest_part(context.kernels<T>(), columns))) return;
    refuse_factor_overflow();
  });
}

#define INSTANTIATE(T)                                                             \
  template TiledMatrix<T> invert_triangular(const Context&, const TiledMatrix<T>&, \
                                            const std::string&);                   \
  template void require_regular(const TiledMatrix<T>&, const std::string&);        \
  template void write_triangular(const Context&, const TiledMatrix<T>&, int, MatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
