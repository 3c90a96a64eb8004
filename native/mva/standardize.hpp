// From a caller's samples to the matrix that is analysed: centred, scaled, weighted, and divided by
// a power of two that brings its largest entry near one.
#pragma once

#include "mva/samples.hpp"

namespace eigenkit::mva {

struct Standardization {
  bool centers = true;
  bool scales = false;
  /// Empty for none.
  std::vector<double> weights{};
};

struct Standardized {
  /// The analysed matrix is the samples under this map, plus that mean in every row.
  [[nodiscard]] Affine centred() const { return {summary.mean, summary.rest, affine.factor}; }
  [[nodiscard]] std::vector<double> mean() const;

  /// Whether a channel varies by far less than the largest entry, so that it could drown in the
  /// rounding errors of that.
  [[nodiscard]] bool is_graded() const;

  /// Gives the analysed matrix over 2^exponent.
  Affine affine;
  int exponent = 0;
  Summary summary;
  /// Empty unless asked for.
  std::vector<double> scale;
  /// About the largest rounding error that the caller's entries of each channel have, times its
  /// factor.
  std::vector<double> noise;
  /// The rank that the matrix cannot exceed, for its shape and its zero channels.
  Index most_rank = 0;
};

/// A power of two that brings `size` near one, as far as a finite factor can.
double unit_factor(double size);

/// The sum of the squares of each channel after a map.
using SquareSums = std::function<std::vector<double>(const Affine&)>;

/// `resolution` is that of the samples.
Standardized standardize(const Summary& summary, Index samples, double resolution,
                         const Standardization& wanted, const SquareSums& squares);

/// Reads the samples once, or twice to scale them or to judge a channel that barely varies.
Standardized standardize(const Context& context, Samples& samples, const Standardization& wanted);

}  // namespace eigenkit::mva
