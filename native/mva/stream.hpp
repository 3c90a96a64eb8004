// The mean and scatter of samples that arrive in blocks and are never seen again.
//
// Each block is centred on its own mean, and joined to the sums by the update of Chan, Golub and
// LeVeque, so a large or drifting mean costs no digits:
//
//     S ← S + S_block + δ δᵀ n m / (n + m),   δ = mean_block − mean.
#pragma once

#include "mva/pca.hpp"

namespace eigenkit::mva {

/// A view of sums that the caller keeps between blocks. They start as zeros.
class RunningSums {
 public:
  static Index numbers(Index channels) { return channels * (channels + 3) + 2; }

  RunningSums(double* numbers, Index channels);

  [[nodiscard]] double samples() const { return samples_; }

  void add(const Context& context, Samples& block);

  /// Uses the sums up. The samples cannot be read again, so a value below ε times the squares of
  /// its own channels is lost.
  PcaReport find_components(const Context& context, const PcaOptions& options,
                            MatrixView<double> components);

 private:
  [[nodiscard]] std::vector<double> units() const;
  void scale(const std::vector<double>& factors);
  ScatterSpectrum find_spectrum(const Context& context, const Standardized& standardized,
                                bool is_single, MatrixView<double> v);

  double& samples_;
  double& resolution_;
  /// The mean is origin + offset, where the origin is that of the first block.
  std::span<double> origin_;
  std::span<double> offset_;
  std::span<double> spread_;
  /// The upper triangle, with each channel in the `unit_factor` of its spread.
  MatrixView<double> scatter_;
};

}  // namespace eigenkit::mva
