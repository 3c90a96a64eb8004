#include "device/eigh.hpp"

#include "dense/generalized.hpp"
#include "dense/scaling.hpp"
#include "dense/standard.hpp"
#include "dense/triangular.hpp"
#include "device/matrices.hpp"

namespace eigenkit::device {
namespace {

/// A block of lower order is solved on the host before it could have crossed the bus and come back.
constexpr Index kLeastBlockOnDevice = 128;

/// A matrix on the device, which has been divided by 2^exponent.
template <Scalar T>
struct Scaled {
  Block<T> block{};
  int exponent = 0;
};

template <Scalar T>
Scaled<T> upload_at_unit_scale(const Context& context, LoadedMatrix<T> a, Below below) {
  Scaled<T> scaled{.exponent = scale_exponent(a.largest)};
  phase(context, "upload", [&] {
    scaled.block = upload(context, a.tiles, below);
    context.device->algebra<T>().scale(scaled.block.view, -scaled.exponent);
  });
  return scaled;
}

template <Scalar T>
void write_inverse(const Context& context, MatrixView<T> u, int exponent, MatrixView<T> host) {
  Algebra<T>& algebra = context.device->algebra<T>();
  const Block<T> inverse = context.device->allocate<T>(u.rows, u.cols);
  algebra.operations(u.rows)->mix(1, u, 0, inverse.view);
  invert_triangular(context, inverse.view, "b");
  algebra.scale(inverse.view, exponent);
  if (!std::isfinite(algebra.largest_part(inverse.view))) refuse_factor_overflow();
  context.device->download(inverse.view, host);
}

/// U, with the exponent for B = UᴴU.
template <Scalar T>
Scaled<T> find_factor(const Context& context, const Subproblem<T>& problem, LoadedMatrix<T> b) {
  Scaled<T> u = upload_at_unit_scale(context, std::move(b), Below::Zeros);
  if (problem.is_b_inverse_factor) {
    phase(context, "invert-triangular", [&] { invert_triangular(context, u.block.view, "b"); });
    u.exponent *= -2;
    return u;
  }
  phase(context, "cholesky", [&] {
    if (const auto pivot = factor_cholesky(context, u.block.view)) problem.refuse_b(*pivot);
  });
  if (const auto target = problem.inverse_factor)
    phase(context, "invert-triangular",
          [&] { write_inverse(context, u.block.view, -u.exponent / 2, *target); });
  return u;
}

/// A ← U⁻ᴴ A U⁻¹, at unit scale again.
template <Scalar T>
void make_standard(const Context& context, Scaled<T>& a, const Scaled<T>& u) {
  Algebra<T>& algebra = context.device->algebra<T>();
  const MatrixView<T> c = a.block.view;
  algebra.solve_triangular(Side::Left, Op::Adjoint, u.block.view, c);
  algebra.solve_triangular(Side::Right, Op::None, u.block.view, c);
  algebra.complete(c, Below::Mirror);
  const double largest = algebra.largest_part(c);
  if (!std::isfinite(largest)) refuse_reduced_overflow();
  algebra.scale(c, -scale_exponent(largest));
  a.exponent += scale_exponent(largest) - u.exponent;
}

/// `u` is empty unless the problem was a generalized one.
template <Scalar T>
Eigensystem<T> diagonalize_uploaded(const Context& context, Scaled<T> a, Scaled<T> u,
                                    bool wants_vectors) {
  Algebra<T>& algebra = context.device->algebra<T>();
  Eigensystem<T> system{context.monitor.phase(
      "diagonalize", [&] { return algebra.diagonalize(a.block.view, wants_vectors); })};
  if (!std::ranges::all_of(system.values, is_finite<Real<T>>) ||
      !std::ranges::is_sorted(system.values))
    throw Error(ErrorCode::DeviceFailure, "the device returned no ascending spectrum; use the CPU");
  system.scale_values(a.exponent);
  if (!wants_vectors) return system;

  system.form_vectors = [&algebra, all = share(std::move(a)), factor = share(std::move(u))](
                            const Context& later, const Chosen& chosen, MatrixView<T> host) {
    const MatrixView<T> z = all->block.view.columns(chosen.selected);
    if (factor->block.memory) {
      phase(later, "standard-to-generalized", [&] {
        algebra.solve_triangular(Side::Left, Op::None, factor->block.view, z);  // x = U⁻¹ z
      });
    }
    phase(later, "download", [&] {
      later.device->download(z, host);
      scale_by_power_of_two(later, host, -factor->exponent / 2);
    });
  };
  return system;
}

template <Scalar T>
Eigensystem<T> upload_and_solve(const Context& context, Subproblem<T> block, bool wants_vectors) {
  Scaled<T> a = upload_at_unit_scale(context, std::move(block.a), Below::Mirror);
  Scaled<T> u;
  if (block.b) {
    u = find_factor(context, block, std::move(*block.b));
    phase(context, "generalized-to-standard", [&] { make_standard(context, a, u); });
  }
  return diagonalize_uploaded(context, std::move(a), std::move(u), wants_vectors);
}

template <RealScalar R>
Eigensystem<R> upload_and_solve(const Context& context, Tridiagonal<R> t, bool wants_vectors) {
  const Index n = t.order();
  Device& device = *context.device;
  Scaled<R> a{device.allocate<R>(n, n), scale_to_unit(context, t)};
  phase(context, "upload", [&] {
    const MatrixView<R> full = a.block.view;
    device.algebra<R>().set_zero(full);
    device.upload<R>(packed_view(t.diagonal.data(), 1, n), {full.data, 1, n, full.stride + 1});
    device.upload<R>(packed_view(t.off_diagonal.data(), 1, n - 1),
                     {full.column(1), 1, n - 1, full.stride + 1});
    device.algebra<R>().complete(full, Below::Mirror);
  });
  return diagonalize_uploaded<R>(context, std::move(a), {}, wants_vectors);
}

/// The largest block, whose phases are those of the `whole` solve, always goes to the device.
bool stays_on_host(const Context& whole, const Context& inner, Index order) {
  return &inner.monitor != &whole.monitor && order < kLeastBlockOnDevice;
}

}  // namespace

template <Scalar T>
Spectrum<Real<T>> solve_hermitian(const Context& context, HermitianProblem<T> problem,
                                  const Selection& selection, const VectorSink<T>& sink) {
  if (problem.a.tiles.order() == 0) return {};
  const bool wants_vectors = static_cast<bool>(sink);
  const BlockSolver<T> on_device = [&](const Context& inner, Subproblem<T> block) {
    return upload_and_solve(inner, std::move(block), wants_vectors);
  };
  const BlockSolver<T> solve = [&](const Context& inner, Subproblem<T> block) {
    const Index order = block.a.tiles.order();
    return stays_on_host(context, inner, order)
               ? solve_block(inner, make_plan<T>({order}, {}), std::move(block), wants_vectors)
               : solve_balanced(inner, std::move(block), on_device);
  };
  return deliver(context, solve_by_blocks(context, std::move(problem), solve), selection, sink);
}

template <RealScalar R>
Spectrum<R> solve_tridiagonal(const Context& context, Tridiagonal<R> t, const Selection& selection,
                              const VectorSink<R>& sink) {
  if (t.order() == 0) return {};
  const bool wants_vectors = static_cast<bool>(sink);
  const TridiagonalSolver<R> solve = [&](const Context& inner, Tridiagonal<R> block) {
    return stays_on_host(context, inner, block.order())
               ? divide_and_conquer<R>(inner, std::move(block), 0, wants_vectors)
               : upload_and_solve(inner, std::move(block), wants_vectors);
  };
  return deliver(context, solve_by_blocks(context, std::move(t), solve), selection, sink);
}

#define INSTANTIATE(T)                                                            \
  template Spectrum<Real<T>> solve_hermitian(const Context&, HermitianProblem<T>, \
                                             const Selection&, const VectorSink<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
#define INSTANTIATE_REAL(R)                                                                \
  template Spectrum<R> solve_tridiagonal(const Context&, Tridiagonal<R>, const Selection&, \
                                         const VectorSink<R>&);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE_REAL)

}  // namespace eigenkit::device
