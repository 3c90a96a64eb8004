#include "mva/stream.hpp"

#include "blas/blas.hpp"
#include "dense/scaling.hpp"
#include "mva/leading.hpp"
#include "mva/scatter.hpp"

namespace eigenkit::mva {
namespace {

/// Adds weight x xᵀ to the upper triangle of `sum`.
void add_outer(const Context& context, double weight, const std::vector<double>& x,
               MatrixView<double> sum) {
  for (Index j = 0; j < sum.cols; ++j)
    context.kernels<double>().add_scaled(j + 1, weight * x[j], x.data(), sum.column(j));
}

/// The `Remainder` of samples of which only CᵀC is known, each entry to ε times its two deviations.
class ScatterRemainder final : public Remainder {
 public:
  /// Reads the upper triangle of `scatter`, and works in all of it.
  ScatterRemainder(const Context& context, Index samples, std::vector<double> mean,
                   MatrixView<double> scatter)
      : Remainder(context, samples, std::move(mean), errors_of(scatter)),
        scatter_(scatter),
        spare_(scatter.rows, scatter.rows) {
    for (Index j = 0; j < scatter.cols; ++j) {
      for (Index i = 0; i < j; ++i) scatter(j, i) = scatter(i, j);
    }
  }

  LeadingPairs leading(MatrixView<double> vectors) {
    copy(scatter_, spare_.view());
    add_outer(context_, samples_, mean_, spare_.view());
    return leading_pairs(context_, spare_.view(), vectors);
  }

 private:
  static std::vector<double> errors_of(ConstMatrixView<double> scatter) {
    std::vector<double> errors(scatter.rows);
    for (Index j = 0; j < scatter.rows; ++j)
      errors[j] = scatter_rounding(scatter.rows) * scatter(j, j);
    return errors;
  }

  void multiply(ConstMatrixView<double> v, MatrixView<double> g) override {
    blas::multiply(Op::None, scatter_, v, g);
  }

  void project(ConstMatrixView<double> v, const Pivots& pivots) override {
    copy(scatter_, spare_.view());
    project_out(v, pivots, spare_.view());
    copy_adjoint(spare_.view(), scatter_);
    project_out(v, pivots, scatter_);
  }

  MatrixView<double> scatter_;
  Buffer<double> spare_;
};

}  // namespace

RunningSums::RunningSums(double* numbers, Index channels)
    : samples_(numbers[0]),
      resolution_(numbers[1]),
      origin_(numbers + 2, channels),
      offset_(numbers + 2 + channels, channels),
      spread_(numbers + 2 + 2 * channels, channels),
      scatter_(packed_view(numbers + 2 + 3 * channels, channels, channels)) {}

std::vector<double> RunningSums::units() const {
  std::vector<double> units(spread_.size());
  std::ranges::transform(spread_, units.begin(), unit_factor);
  return units;
}

void RunningSums::scale(const std::vector<double>& factors) {
  if (std::ranges::all_of(factors, [](double factor) { return factor == 1; })) return;
  for (Index j = 0; j < scatter_.cols; ++j) {
    for (Index i = 0; i <= j; ++i) scatter_(i, j) *= factors[i] * factors[j];
  }
}

void RunningSums::add(const Context& context, Samples& block) {
  if (block.count() == 0) return;
  const Summary summary = context.monitor.phase("mean", [&] { return block.summarize(context); });
  const auto added = static_cast<double>(block.count());
  const double share = added / (samples_ + added);
  if (samples_ == 0) std::ranges::copy(summary.mean, origin_.begin());

  std::vector<double> rescaling(origin_.size());
  std::vector<double> delta(origin_.size());
  for (Index j = 0; j < std::ssize(origin_); ++j) {
    const double gap = summary.mean[j] - origin_[j] + (summary.rest[j] - offset_[j]);
    if (!is_finite(gap)) refuse_overflow<double>("the range of a channel");
    const double before =
        std::exchange(spread_[j], std::max({spread_[j], summary.spread[j], std::abs(gap)}));
    rescaling[j] = before > 0 ? unit_factor(spread_[j]) / unit_factor(before) : 1;
    delta[j] = gap * unit_factor(spread_[j]);
    offset_[j] += share * gap;
  }
  context.monitor.phase("covariance", [&] {
    scale(rescaling);
    add_scatter(context, block, summary, {summary.mean, summary.rest, units()}, scatter_);
    add_outer(context, samples_ * share, delta, scatter_);
  });
  samples_ += added;
  resolution_ = std::max(resolution_, block.resolution());
}

PcaReport RunningSums::find_components(const Context& context, const PcaOptions& options,
                                       MatrixView<double> components) {
  const Index d = std::ssize(origin_);
  const auto n = static_cast<Index>(samples_);
  const std::vector<double> unit = units();
  Summary summary(d);
  for (Index j = 0; j < d; ++j) summary.set_mean(j, origin_[j], offset_[j]);
  std::ranges::copy(spread_, summary.spread.begin());
  // A channel under a map is `gain` times the one summed here, plus the constant `offset`.
  const auto gain = [&](const Affine& map, Index j) {
    return spread_[j] > 0 ? map.factor[j] / unit[j] : 0;
  };
  const auto offset = [&](const Affine& map, Index j) {
    return (summary.mean[j] - map.shift[j] + (summary.rest[j] - map.rest[j])) * map.factor[j];
  };
  const Standardized standardized =
      standardize(summary, n, resolution_, options.standardization, [&](const Affine& map) {
        std::vector<double> squares(d);
        for (Index j = 0; j < d; ++j)
          squares[j] = scatter_(j, j) * squared_magnitude(gain(map, j)) +
                       samples_ * squared_magnitude(offset(map, j));
        return squares;
      });

  std::vector<double> gains(d);
  for (Index j = 0; j < d; ++j) gains[j] = gain(standardized.affine, j);
  scale(gains);
  const Index count = std::min(components.cols, standardized.most_rank);
  return conclude(
      context, standardized, n,
      find_spectrum(context, standardized, options.is_single, components.leading(count)),
      options.is_single, components);
}

ScatterSpectrum RunningSums::find_spectrum(const Context& context, const Standardized& standardized,
                                           bool is_single, MatrixView<double> v) {
  ScatterSpectrum spectrum;
  const std::vector<double> mean = standardized.mean();
  for (Index j = 0; j < v.rows; ++j)
    spectrum.trace += scatter_(j, j) + samples_ * mean[j] * mean[j];
  if (v.cols == 0) return spectrum;

  context.monitor.phase("diagonalize", [&] {
    if (!standardized.is_graded()) {
      add_outer(context, samples_, mean, scatter_);
      LeadingPairs pairs = leading_pairs(context, scatter_, v);
      spectrum.blur = pairs.residuals.front();
      spectrum.values = std::move(pairs.values);
      return;
    }
    ScatterRemainder remainder(context, static_cast<Index>(samples_), mean, scatter_);
    const auto round = [&](MatrixView<double> vectors, double blur) {
      return trusted_values(remainder.leading(vectors), blur, is_single);
    };
    spectrum.values = round(v, 0);
    remainder.complete(spectrum, v, round);
  });
  return spectrum;
}

}  // namespace eigenkit::mva
