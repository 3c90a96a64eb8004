#include "dense/eigh.hpp"

#include "dense/cholesky.hpp"
#include "dense/definite.hpp"
#include "dense/full_to_band.hpp"
#include "dense/generalized.hpp"
#include "dense/normalize.hpp"
#include "dense/scaling.hpp"
#include "dense/standard.hpp"
#include "dense/subproblem.hpp"
#include "dense/triangular.hpp"

namespace eigenkit {
namespace {

/// Replaces `b`, which is the block's, with U at unit scale. Returns the exponent for B = UᴴU.
template <Scalar T>
int find_factor(const Context& context, const Subproblem<T>& block, LoadedMatrix<T>& loaded) {
  Monitor& monitor = context.monitor;
  TiledMatrix<T>& b = loaded.tiles;
  const int exponent = scale_to_unit(context, b, loaded.largest);
  if (block.is_b_inverse_factor) {
    b = monitor.phase("invert-triangular", [&] { return invert_triangular(context, b, "b"); });
    return -2 * exponent;
  }
  if (const auto pivot = monitor.phase("cholesky", [&] { return factor_cholesky(context, b); }))
    block.refuse_b(*pivot);
  if (const auto target = block.inverse_factor) {
    monitor.phase("invert-triangular", [&] {
      write_triangular(context, invert_triangular(context, b, "b"), -exponent / 2, *target);
    });
  }
  return exponent;
}

template <Scalar T>
Eigensystem<T> solve_even_block(const Context& context, const Plan& plan, Subproblem<T> block,
                                bool wants_vectors) {
  LoadedMatrix<T>& a = block.a;
  if (!block.b)
    return solve_standard(context, plan, std::move(a), 0, block.band_width, wants_vectors);
  const int of_b = find_factor(context, block, *block.b);
  const int exponent = scale_to_unit(context, a.tiles, a.largest) - of_b;
  const auto u = share(std::move(block.b->tiles));
  a.largest = context.monitor.phase("generalized-to-standard",
                                    [&] { return reduce_to_standard(context, a.tiles, *u); });
  if (!std::isfinite(a.largest)) refuse_reduced_overflow();

  // The standard problem may have blocks that B had coupled.
  std::vector<Lines> blocks = find_blocks(a.tiles);
  Eigensystem<T> system = solve_by_blocks<T>(
      context, {std::move(a)}, std::move(blocks), [&](const Context& inner, Subproblem<T> part) {
        return solve_standard(inner, plan, std::move(part.a), exponent, {}, wants_vectors);
      });
  system.then([u, of_b, width = plan.stripe_width](const Context& later, MatrixView<T> z) {
    later.monitor.phase("standard-to-generalized", [&] {
      restore_generalized(later, *u, z, width);
      scale_by_power_of_two(later, z, -of_b / 2);
    });
  });
  return system;
}

}  // namespace

template <Scalar T>
Eigensystem<T> solve_block(const Context& context, const Plan& plan, Subproblem<T> block,
                           bool wants_vectors) {
  return solve_balanced<T>(context, std::move(block),
                           [&](const Context& inner, Subproblem<T> even) {
                             return solve_even_block(inner, plan, std::move(even), wants_vectors);
                           });
}

template <Scalar T>
Spectrum<Real<T>> deliver(const Context& context, Eigensystem<T> system, const Selection& selection,
                          const VectorSink<T>& sink) {
  Spectrum<Real<T>> spectrum = select_spectrum(std::move(system.values), selection);
  if (!sink) return spectrum;
  const MatrixView<T> z = sink(spectrum.count());
  if (z.cols == 0) return spectrum;
  system.form_vectors(context, spectrum, z);
  context.monitor.phase("normalize", [&] { normalize_phases(context, z, 0); });
  return spectrum;
}

template <Scalar T>
Spectrum<Real<T>> solve_hermitian(const Context& context, const Plan& plan,
                                  HermitianProblem<T> problem, const Selection& selection,
                                  const VectorSink<T>& sink) {
  if (problem.a.tiles.order() == 0) return {};
  if (problem.band_width && plan.method == Method::TwoStage)
    require_band(context, problem.a.tiles, *problem.band_width);
  const bool wants_vectors = static_cast<bool>(sink);
  const BlockSolver<T> solve = [&](const Context& inner, Subproblem<T> block) {
    return plan.accuracy == Accuracy::Relative
               ? solve_definite(inner, std::move(block), wants_vectors)
               : solve_block(inner, plan, std::move(block), wants_vectors);
  };
  return deliver(context, solve_by_blocks(context, std::move(problem), solve), selection, sink);
}

template <RealScalar R>
Spectrum<R> solve_tridiagonal(const Context& context, Tridiagonal<R> t, const Selection& selection,
                              const VectorSink<R>& sink) {
  if (t.order() == 0) return {};
  const TridiagonalSolver<R> solve = [&](const Context& inner, Tridiagonal<R> block) {
    return divide_and_conquer<R>(inner, std::move(block), 0, static_cast<bool>(sink));
  };
  return deliver(context, solve_by_blocks(context, std::move(t), solve), selection, sink);
}

#define INSTANTIATE(T)                                                                         \
  template Eigensystem<T> solve_block(const Context&, const Plan&, Subproblem<T>, bool);       \
  template Spectrum<Real<T>> deliver(const Context&, Eigensystem<T>, const Selection&,         \
                                     const VectorSink<T>&);                                    \
  template Spectrum<Real<T>> solve_hermitian(const Context&, const Plan&, HermitianProblem<T>, \
                                             const Selection&, const VectorSink<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
#define INSTANTIATE_REAL(R)                                                                \
  template Spectrum<R> solve_tridiagonal(const Context&, Tridiagonal<R>, const Selection&, \
                                         const VectorSink<R>&);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE_REAL)

}  // namespace eigenkit
