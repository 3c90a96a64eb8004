// Which eigenpairs a caller wants of a whole spectrum.
#pragma once

#include <optional>
#include <vector>

#include "core/view.hpp"

namespace eigenkit {

/// The eigenpairs at `indices` of the ascending spectrum whose values lie in [low, high].
struct Selection {
  Range indices;
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  /// Whether the other eigenvalues are wanted too, without their vectors.
  bool has_all_values = false;
  /// Takes as many eigenpairs as `indices` has, but those nearest to this value, or the farthest.
  std::optional<double> centre{};
  bool is_farthest = false;
};

/// Indices of an ascending spectrum.
struct Chosen {
  Range selected;
  /// What is left out of the middle of `selected`.
  Range skipped{};

  [[nodiscard]] Index count() const { return selected.size() - skipped.size(); }
  [[nodiscard]] Index operator[](Index j) const {
    return selected.begin + j + (selected.begin + j < skipped.begin ? 0 : skipped.size());
  }
};

template <RealScalar R>
struct Spectrum : Chosen {
  /// All of them, ascending.
  std::vector<R> values;
};

/// Selects among the ascending `values`. Throws `Overflow`.
template <RealScalar R>
Spectrum<R> select_spectrum(std::vector<R> values, const Selection& selection);

}  // namespace eigenkit
