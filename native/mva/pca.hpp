// Principal components: the leading right singular vectors of the standardised samples X.
//
// Every method finds them as eigenvectors of XᵀX or of X Xᵀ, and squaring leaves errors of ε λ₁ in
// all eigenvalues. So a round keeps only the pairs within a range of its largest, and the next one
// forms the product afresh from X less those directions. Noisy data need one round. If the mean or
// some channels dwarf the rest, those rounds work on a `Remainder`.
#pragma once

#include "mva/remainder.hpp"
#include "mva/results.hpp"
#include "mva/standardize.hpp"

namespace eigenkit::mva {

enum class PcaMethod : std::uint8_t { Covariance, Gram, Krylov };

struct PcaOptions {
  Standardization standardization{};
  std::optional<PcaMethod> method{};
  /// Whether the results will be rounded to single precision.
  bool is_single = false;
  bool whitens = false;
  std::uint64_t seed = 0;
};

struct PcaReport {
  PcaMethod method = PcaMethod::Covariance;
  Index samples = 0;
  /// The leading components that stand above the rounding errors of data and method.
  Index rank = 0;
  std::vector<double> variances{};
  std::vector<double> deviations{};
  std::vector<double> ratios{};
  double total_variance = 0;
  std::vector<double> mean{};
  std::vector<double> scale{};
};

/// `components` receives as many as it has columns.
PcaReport find_components(const Context& context, Samples& samples, const PcaOptions& options,
                          MatrixView<double> components, const std::optional<Results>& scores);

/// Completes `components`, whose first columns go with `spectrum.values`, and reports on them.
PcaReport conclude(const Context& context, const Standardized& standardized, Index samples,
                   ScatterSpectrum spectrum, bool is_single, MatrixView<double> components);

/// The whole covariance matrix. Returns the mean.
std::vector<double> find_covariance(const Context& context, Samples& samples,
                                    const Standardization& wanted, MatrixView<double> covariance);

}  // namespace eigenkit::mva
