// HLSVD (Barkhuijsen, de Beer and van Ormondt, 1987; Pijnappel, van den Boogaart, de Beer and van
// Ormondt, 1992). The Hankel matrix of K damped exponentials has rank K, and its column space is
// invariant under a shift by one row, whose eigenvalues are the poles:
//
//     H ≈ U Σ Vᴴ,   U↑ Z ≈ U↓,   z = eig Z,   then the amplitudes by least squares.
#pragma once

#include "dense/svd.hpp"
#include "signal/lines.hpp"

namespace eigenkit {

struct HlsvdSettings {
  /// The leading samples that are fitted, and the rows of their Hankel matrix.
  Index points = 0;
  Index rows = 0;
  /// At most the columns, and less than the rows.
  Index sought = 0;
  /// Whether to form the matrix and decompose all of it.
  bool is_dense = false;
  /// The rounding unit of the samples. What is smaller is not taken for a line.
  double epsilon = kEpsilon<double>;
};

struct HlsvdFit {
  /// Descending, one for each line, though none belongs to any one line.
  std::vector<double> singular_values;
  /// By descending real part of the pole.
  std::vector<Line> lines;
};

/// `vectors`, if it has columns, receives the singular vectors. Throws `NotFinite` and
/// `NotConverged`.
HlsvdFit fit_lines(const Context& context, std::span<const Sample> fid,
                   const HlsvdSettings& settings, SingularVectors<Sample> vectors = {});

/// Roughly the most bytes that a fit holds at once.
double hlsvd_peak_bytes(const HlsvdSettings& settings);

}  // namespace eigenkit
