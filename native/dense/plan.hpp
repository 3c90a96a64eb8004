// The choices that depend on the size and type of a problem. Their thresholds live in `plan.cpp`.
#pragma once

#include <optional>

#include "dense/context.hpp"

namespace eigenkit {

enum class Method : std::uint8_t { OneStage, TwoStage };

struct ProblemShape {
  Index order = 0;
  /// Eigenvectors wanted; an estimate if a range of values selects them.
  Index vectors = 0;
  bool is_generalized = false;
};

/// What the caller has fixed.
struct Preferences {
  std::optional<Method> method{};
  std::optional<Index> tile_size{};
  std::optional<int> threads{};
};

struct Plan {
  Method method = Method::OneStage;
  /// The side of a tile, which is also the width of the band between two stages.
  Index tile_size = 1;
  /// Eigenvectors in a stripe of the back-transformations.
  Index stripe_width = 1;
  int threads = 1;
};

template <Scalar T>
Plan make_plan(const ProblemShape& shape, const Preferences& preferences);

/// Roughly the most bytes that a dense solve holds at once, its eigenvectors included.
template <Scalar T>
double peak_bytes(const ProblemShape& shape);

/// The same for a tridiagonal matrix.
template <RealScalar R>
double tridiagonal_peak_bytes(const ProblemShape& shape);

}  // namespace eigenkit
