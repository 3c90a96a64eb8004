#include "mva/pca.hpp"

#include <numeric>

#include "core/machine.hpp"
#include "dense/normalize.hpp"
#include "dense/qr.hpp"
#include "dense/scaling.hpp"
#include "dense/svd.hpp"
#include "mva/leading.hpp"
#include "mva/pca_plan.hpp"
#include "mva/sample_remainder.hpp"
#include "mva/scatter.hpp"

namespace eigenkit::mva {
namespace {

/// A sum in single precision may cancel by this factor, and still be right to a few ε.
constexpr double kMostCancellation = 8;

double trace_of(ConstMatrixView<double> a) {
  double trace = 0;
  for (Index i = 0; i < a.rows; ++i) trace += a(i, i);
  return trace;
}

class Solver {
 public:
  Solver(const Context& context, Samples& samples, const Standardized& standardized,
         const PcaOptions& options, MatrixView<double> v)
      : context_(context),
        samples_(samples),
        standardized_(standardized),
        affine_(standardized.affine),
        options_(options),
        plan_(plan_pca(context, samples, standardized, v.cols, options)),
        uses_remainder_(standardized.is_graded() &&
                        SampleRemainder::bytes(samples, v.cols) < memory_limit() / 4),
        v_(v) {}

  [[nodiscard]] PcaMethod method() const { return plan_.method; }

  ScatterSpectrum run() {
    ScatterSpectrum spectrum = solve();
    if (!uses_remainder_ || std::ssize(spectrum.values) == v_.cols) return spectrum;
    remainder_.emplace(context_, samples_, standardized_, v_.cols);
    remainder_->complete(spectrum, v_, [&](MatrixView<double> vectors, double blur) {
      v_ = vectors;
      blur_ = blur;
      return solve().values;
    });
    return spectrum;
  }

 private:
  [[nodiscard]] Index found() const { return std::ssize(spectrum_.values); }

  Sequence by_samples() {
    return remainder_ ? remainder_->by_samples() : samples_of(context_, samples_, affine_);
  }
  Sequence by_channels() {
    return remainder_ ? remainder_->by_channels() : channels_of(context_, samples_, affine_);
  }
  std::unique_ptr<RowMap> row_map() {
    return remainder_ ? remainder_->row_map() : samples_.row_map(context_, affine_);
  }

  ScatterSpectrum solve() {
    spectrum_ = {.blur = blur_};
    if (method() == PcaMethod::Krylov && iterate()) return std::move(spectrum_);
    if (method() == PcaMethod::Gram) {
      solve_by_gram();
    } else if (remainder_ || !solve_in_single()) {
      solve_directly("covariance", by_samples(), v_);
    }
    return std::move(spectrum_);
  }

  /// Keeps the trusted pairs of a round. False if the next is for a remainder, or if this has found
  /// nothing but the leavings of earlier rounds: a vector with the residual r leaves ‖r‖²/λ behind
  /// when it is taken out.
  bool keep(const LeadingPairs& pairs) {
    const std::vector<double> values = trusted_values(pairs, spectrum_.blur, options_.is_single);
    for (Index j = 0; j < std::ssize(values); ++j) {
      spectrum_.values.push_back(values[j]);
      spectrum_.blur += (squared_magnitude(pairs.residuals[j]) +
                         squared_magnitude(kProjectionError * values.front())) /
                        values[j];
    }
    return !values.empty() && !uses_remainder_;
  }

  void solve_directly(const char* phase, const Sequence& sequence, MatrixView<double> vectors) {
    const Buffer<double> scatter(sequence.length, sequence.length);
    while (found() < vectors.cols) {
      context_.monitor.phase(phase, [&] {
        set_zero(scatter.view());
        if (!remainder_ && found() == 0 && method() == PcaMethod::Covariance)
          return add_scatter(context_, samples_, standardized_.summary, affine_, scatter.view());
        if (found() > 0) orthonormalize_by_reflection(context_, vectors.leading(found()));
        add_scatter(context_, sequence, scatter.view(), vectors.leading(found()));
      });
      const double trace = trace_of(scatter.view());
      if (found() == 0) spectrum_.trace = trace;
      if (trace <= spectrum_.blur || !keep(diagonalize(scatter.view(), vectors))) return;
    }
  }

  LeadingPairs diagonalize(ConstMatrixView<double> scatter, MatrixView<double> vectors) {
    return context_.monitor.phase("diagonalize", [&] {
      return leading_pairs(context_, scatter, vectors.columns_from(found()));
    });
  }

  /// False if that is not planned, or has turned out to lose digits.
  bool solve_in_single() {
    if (plan_.split.view().cols == 0) return false;
    const SplitScatter scatter = context_.monitor.phase("covariance", [&] {
      return SplitScatter(context_, samples_of(context_, samples_, affine_), plan_.split.view());
    });
    LeadingPairs pairs = diagonalize(scatter.sum(), v_);
    if (pairs.values.back() * trusted_range(true) <= pairs.values.front()) return false;
    for (Index j = 0; j < v_.cols; ++j) {
      if (scatter.size_of_terms(v_.column(j)) > kMostCancellation * pairs.values[j]) return false;
    }
    spectrum_ = {std::move(pairs.values), trace_of(scatter.sum())};
    return true;
  }

  /// The left vectors U come from X Xᵀ, and the right ones from the SVD of Xᵀ U.
  void solve_by_gram() {
    const Buffer<double> u(samples_.count(), v_.cols);
    solve_directly("gram", by_channels(), u.view());
    if (found() == 0) return;
    context_.monitor.phase("components", [&] {
      Buffer<double> product(v_.rows, found());
      row_map()->multiply_adjoint(context_, u.view().leading(found()), product.view());
      const Buffer<double> rotation(found(), found());
      Monitor monitor(&context_.monitor);
      spectrum_.values = decompose(Context{context_.kernel_set, context_.team, monitor},
                                   std::move(product), {v_.leading(found()), rotation.view()});
      for (double& value : spectrum_.values) value *= value;
    });
  }

  /// False if it has given way to a direct method.
  bool iterate() {
    const auto x = row_map();
    BlockKrylovSettings settings{.block = plan_.block,
                                 .of_largest = kKrylovTolerance,
                                 .of_value = options_.is_single ? kSingleKrylovTolerance : 0,
                                 .locked_largest = blur_ / squared_magnitude(kProjectionError),
                                 .most_passes = plan_.most_passes,
                                 .seed = options_.seed};
    for (bool has_more = true; has_more && found() < v_.cols; ++settings.seed) {
      if (found() > 0) settings.locked_largest = spectrum_.values.front();
      const LeadingPairs pairs = context_.monitor.phase(
          "krylov", [&] { return leading_pairs(context_, *x, v_, found(), settings); });
      if (!pairs.is_converged) return give_way();
      has_more = keep(pairs);
    }
    if (remainder_) return true;
    const auto squares =
        context_.monitor.phase("deviations", [&] { return samples_.squares(context_, affine_); });
    spectrum_.trace = std::accumulate(squares.begin(), squares.end(), 0.0);
    return true;
  }

  bool give_way() {
    if (!plan_.fallback) {
      throw Error(ErrorCode::NotConverged,
                  "the Krylov method did not converge in " + std::to_string(plan_.most_passes) +
                      " passes over the data; ask for another number of components, or use the "
                      "method 'covariance' or 'gram'");
    }
    plan_.method = *plan_.fallback;
    spectrum_ = {.blur = blur_};
    return false;
  }

  const Context& context_;
  Samples& samples_;
  const Standardized& standardized_;
  const Affine& affine_;
  const PcaOptions& options_;
  PcaPlan plan_;
  bool uses_remainder_;
  std::optional<SampleRemainder> remainder_;
  /// The vectors still to be found, and the rounding errors of the remainder.
  MatrixView<double> v_;
  double blur_ = 0;
  ScatterSpectrum spectrum_;
};

/// The eigenvalue that rounding the samples could have given to the direction `v`.
double rounding_level(const Standardized& standardized, Index samples, ConstMatrixView<double> v) {
  double square = 0;
  for (Index i = 0; i < v.rows; ++i) square += squared_magnitude(v(i, 0) * standardized.noise[i]);
  const double edge =
      std::sqrt(static_cast<double>(samples)) + std::sqrt(static_cast<double>(v.rows));
  return square * edge * edge;
}

/// Vectors of different rounds are only nearly orthogonal, and the zero values have none yet.
void complete_basis(const Context& context, const ScatterSpectrum& spectrum, MatrixView<double> v) {
  const std::vector<double>& values = spectrum.values;
  const Index found = std::ssize(values);
  if (found == v.cols &&
      (spectrum.is_orthonormal || values.back() * trusted_range(false) >= values.front()))
    return;
  // Reflections would cost the small entries of finished vectors their digits.
  const Buffer<double> finished(v.rows, spectrum.is_orthonormal ? found : 0);
  copy(v.leading(finished.view().cols), finished.view());
  set_zero(v.columns_from(found));
  orthonormalize_by_reflection(context, v);
  copy(finished.view(), v.leading(finished.view().cols));
}

double restore_variance(double variance, int exponent, bool is_single) {
  if (is_single) restore_scale<float>(variance, 2 * exponent, "a variance in the dtype 'float32'");
  return restore_scale<double>(variance, 2 * exponent, "a variance");
}

}  // namespace

PcaReport conclude(const Context& context, const Standardized& standardized, Index samples,
                   ScatterSpectrum spectrum, bool is_single, MatrixView<double> components) {
  std::vector<double>& values = spectrum.values;
  complete_basis(context, spectrum, components);
  normalize_phases(context, components, 0);
  values.resize(components.cols);

  const auto divisor = static_cast<double>(samples - 1);
  const int exponent = standardized.exponent;
  PcaReport report{.samples = samples,
                   .total_variance = restore_variance(spectrum.trace / divisor, exponent, false),
                   .mean = standardized.summary.mean,
                   .scale = standardized.scale};
  for (Index j = 0; j < components.cols; ++j) {
    if (j > 0) values[j] = std::min(values[j], values[j - 1]);
    const double noise = rounding_level(standardized, samples, components.at(j));
    if (report.rank == j && values[j] > std::max(noise, spectrum.blur)) ++report.rank;
    report.variances.push_back(restore_variance(values[j] / divisor, exponent, is_single));
    report.deviations.push_back(std::ldexp(std::sqrt(values[j] / divisor), exponent));
    report.ratios.push_back(values[j] > 0 ? std::min(values[j] / spectrum.trace, 1.0) : 0);
  }
  return report;
}

PcaReport find_components(const Context& context, Samples& samples, const PcaOptions& options,
                          MatrixView<double> components, const std::optional<Results>& scores) {
  const Standardized standardized = standardize(context, samples, options.standardization);
  const Index count = components.cols;
  ScatterSpectrum spectrum;
  PcaMethod method = options.method.value_or(PcaMethod::Covariance);
  if (standardized.most_rank > 0) {
    Solver solver(context, samples, standardized, options,
                  components.leading(std::min(count, standardized.most_rank)));
    spectrum = solver.run();
    method = solver.method();
  }
  PcaReport report = conclude(context, standardized, samples.count(), std::move(spectrum),
                              options.is_single, components);
  report.method = method;
  if (options.whitens && report.rank < count) {
    throw Error(ErrorCode::Singular,
                samples.subset().name + " has rank " + std::to_string(report.rank) + ", so " +
                    std::to_string(count) +
                    " components cannot be whitened; ask for no more than its rank");
  }
  if (!scores) return report;

  OutputMap map{.exponent = options.whitens ? 0 : standardized.exponent};
  for (Index j = 0; options.whitens && j < count; ++j)
    map.gains.push_back(1 / std::ldexp(report.deviations[j], -standardized.exponent));
  context.monitor.phase("scores", [&] {
    transform(context, samples, standardized.affine, components, map, *scores);
  });
  return report;
}

std::vector<double> find_covariance(const Context& context, Samples& samples,
                                    const Standardization& wanted, MatrixView<double> covariance) {
  Standardized standardized = standardize(context, samples, wanted);
  context.monitor.phase("covariance", [&] {
    set_zero(covariance);
    add_scatter(context, samples, standardized.summary, standardized.affine, covariance);
    const auto divisor = static_cast<double>(samples.count() - 1);
    for (Index j = 0; j < covariance.cols; ++j) {
      context.monitor.checkpoint();
      for (Index i = 0; i <= j; ++i)
        covariance(j, i) = covariance(i, j) =
            restore_variance(covariance(i, j) / divisor, standardized.exponent, false);
    }
  });
  return std::move(standardized.summary.mean);
}

}  // namespace eigenkit::mva
