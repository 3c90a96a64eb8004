#include "signal/hlsvd.hpp"

#include "blas/blas.hpp"
#include "dense/normalize.hpp"
#include "dense/scaling.hpp"
#include "iterative/bidiagonalization.hpp"
#include "iterative/few.hpp"
#include "operators/host_operations.hpp"

namespace eigenkit {
namespace {

/// The lines near the noise depend on singular vectors whose gaps are a millionth of σ₀.
constexpr double kTolerance = 16 * kEpsilon<double>;

Index columns_of(const HlsvdSettings& settings) { return settings.points + 1 - settings.rows; }

/// Large enough that a FID with any signal in it needs no restart.
Index basis_size(const HlsvdSettings& settings) {
  return std::min(3 * settings.sought + 40, settings.rows);
}

std::vector<double> decompose_formed(const Context& context, std::span<const Sample> h,
                                     SingularVectors<Sample> vectors) {
  Buffer<Sample> hankel(vectors.u.rows, vectors.v.rows);
  for (Index q = 0; q < vectors.v.rows; ++q) std::copy_n(&h[q], vectors.u.rows, hankel.column(q));
  std::vector<double> values = decompose(context, std::move(hankel), vectors);
  values.resize(vectors.u.cols);
  return values;
}

/// Only U is needed, so the process runs on Hᴴ, whose right vectors it keeps.
std::vector<double> decompose_by_lanczos(const Context& context, std::span<const Sample> h,
                                         const HlsvdSettings& settings,
                                         SingularVectors<Sample> vectors) {
  HankelOperator hankel(context, h, settings.rows);
  AdjointOperator<Sample> adjoint(hankel);
  const auto of_u = make_host_operations<Sample>(context, hankel.rows());
  const auto of_v = make_host_operations<Sample>(context, hankel.cols());
  Space<Sample> u_space(context, *of_u, 0);
  Space<Sample> v_space(context, *of_v, 1);
  KrylovOutcome outcome = run_one_sided<Sample>({adjoint, v_space, u_space, vectors.v, vectors.u},
                                                {.count = settings.sought,
                                                 .basis_size = basis_size(settings),
                                                 .tolerance = {.of_norm = kTolerance},
                                                 .max_restarts = default_restarts(0)});
  if (!outcome.is_complete) {
    throw Error(
        ErrorCode::NotConverged,
        "the singular values of the Hankel matrix did not converge; seek another number of lines");
  }
  normalize_phases(context, vectors.v, 0, vectors.u);
  return std::move(outcome.values);
}

/// The singular values that stand above the rounding errors of the arithmetic and of the samples.
Index numerical_rank(const Context& context, const std::vector<double>& values,
                     std::span<const Sample> h, double epsilon) {
  const double norm =
      std::sqrt(std::real(context.kernels<Sample>().dot(std::ssize(h), h.data(), h.data())));
  const double of_arithmetic =
      std::max(static_cast<double>(h.size()) * kEpsilon<double>, 4 * kTolerance) * values.front();
  return std::ranges::count_if(
      values, [&](double value) { return value > std::max(of_arithmetic, 4 * epsilon * norm); });
}

/// The eigenvalues of Z = U↑⁺ U↓. With w the conjugate of the last row of U, U↑ᴴ U↑ = I − w wᴴ,
/// which differs from the identity in one direction only.
std::vector<Sample> find_poles(const Context& context, ConstMatrixView<Sample> u) {
  const Kernels<Sample>& kernels = context.kernels<Sample>();
  const Index k = u.cols;
  const auto upper = u.row_range({0, u.rows - 1});
  const Buffer<Sample> z(k, k);
  blas::multiply(Op::Adjoint, upper, u.row_range({1, u.rows}), z.view());

  const Buffer<Sample> w(k);
  const Buffer<Sample> image(upper.rows);
  copy_adjoint(u.row_range({u.rows - 1, u.rows}), w.view());
  blas::multiply(Op::None, upper, w.view(), image.view());
  // ‖U↑ w‖² / ‖w‖² is 1 − ‖w‖², without the cancellation.
  const double square = std::real(kernels.dot(k, w.data(), w.data()));
  const double kept = std::real(kernels.dot(upper.rows, image.data(), image.data()));
  const double factor = square < 0.5              ? 1 / (1 - square)
                        : kept > kEpsilon<double> ? square / kept
                                                  : -1 / square;
  for (Index j = 0; j < k; ++j)
    kernels.add_scaled(k, factor * kernels.dot(k, w.data(), z.column(j)), w.data(), z.column(j));

  std::vector<Sample> poles = blas::eigenvalues(z.view());
  std::ranges::sort(poles, std::greater{},
                    [](Sample pole) { return std::pair(pole.real(), pole.imag()); });
  return poles;
}

}  // namespace

HlsvdFit fit_lines(const Context& context, std::span<const Sample> fid,
                   const HlsvdSettings& settings, SingularVectors<Sample> vectors) {
  for (Index n = 0; n < std::ssize(fid); ++n) {
    if (is_finite(fid[n])) continue;
    throw Error(ErrorCode::NotFinite, "sample " + std::to_string(n) + " of the FID is " +
                                          to_text(fid[n]) + "; every sample must be finite");
  }
  std::vector<Sample> h(fid.begin(), fid.begin() + settings.points);
  const double largest =
      largest_part(context.kernels<Sample>(), packed_view(h.data(), settings.points, 1));
  if (largest == 0) return {};
  const int exponent = scale_exponent(largest);
  scale_by_power_of_two(context, settings.points, h.data(), -exponent);

  const bool has_own = vectors.u.cols == 0;
  const Buffer<Sample> u(settings.rows, has_own ? settings.sought : 0);
  const Buffer<Sample> v(columns_of(settings), has_own && settings.is_dense ? settings.sought : 0);
  if (has_own) vectors = {u.view(), v.view()};
  HlsvdFit fit{settings.is_dense ? decompose_formed(context, h, vectors)
                                 : decompose_by_lanczos(context, h, settings, vectors),
               {}};
  const Index rank = numerical_rank(context, fit.singular_values, h, settings.epsilon);
  fit.singular_values.resize(rank);
  if (rank > 0)
    fit.lines = fit_amplitudes(context, find_poles(context, vectors.u.leading(rank)), h);

  for (double& value : fit.singular_values)
    value = restore_scale<double>(value, exponent, "a singular value");
  for (Line& line : fit.lines)
    line.amplitude = restore_scale<double>(line.amplitude, exponent, "an amplitude");
  return fit;
}

double hlsvd_peak_bytes(const HlsvdSettings& settings) {
  const auto basis = static_cast<double>(basis_size(settings));
  const double vectors = 3 * static_cast<double>(settings.sought) + basis + 16;
  return vectors * static_cast<double>(settings.points) * sizeof(Sample) +
         (settings.is_dense
              ? svd_peak_bytes<Sample>(settings.rows, columns_of(settings), settings.sought)
              : 64 * basis * basis);
}

}  // namespace eigenkit
