// The choices that depend on the size and type of a problem. Their thresholds live in `plan.cpp`.
#pragma once

#include <optional>

#include "blas/blas.hpp"
#include "dense/accuracy.hpp"
#include "dense/tiled_matrix.hpp"

namespace eigenkit {

enum class Method : std::uint8_t { OneStage, TwoStage };

struct ProblemShape {
  Index order = 0;
  /// Eigenvectors wanted; an estimate if a range of values selects them.
  Index vectors = 0;
  bool is_generalized = false;
};

/// Which code applies the reflectors of the bulge chase.
struct ReflectorChoice {
  const KernelSet* set = nullptr;
  Index group = 0;
};

/// What the caller has fixed.
struct Preferences {
  std::optional<Method> method{};
  std::optional<int> threads{};
  /// The tile size if there are two stages, and if there is one.
  std::optional<Index> band_width{};
  std::optional<Index> reflector_block{};
  std::optional<Index> stripe_width{};
  std::optional<Index> rows_per_product{};
  std::optional<Index> held_updates{};
  std::optional<blas::QrScheme> panel_scheme{};
  std::optional<ReflectorChoice> reflectors{};
  Accuracy accuracy = Accuracy::Absolute;
};

struct Plan {
  Method method = Method::OneStage;
  /// The side of a tile, which is also the width of the band between two stages.
  Index tile_size = 1;
  /// Eigenvectors in a stripe of the back-transformations.
  Index stripe_width = 1;
  int threads = 1;
  /// Rows of the eigenvectors in one kernel call of the last back-transformation.
  Index rows_per_product = kStripStep;
  /// Rank-2 updates that one stage applies together.
  Index held_updates = 1;
  blas::QrScheme panel_scheme = blas::QrScheme::Recursive;
  /// By default, the fastest of the solve's own kernels.
  std::optional<ReflectorChoice> reflectors{};
  /// If it is relative, only the tile size and the threads matter.
  Accuracy accuracy = Accuracy::Absolute;
};

template <Scalar T>
Plan make_plan(const ProblemShape& shape, const Preferences& preferences);

/// As many of the `allowed` threads as a problem of this order keeps busy.
int threads_for_order(Index order, int allowed);

/// The kernel for the reflectors of the bulge chase.
template <Scalar T>
GroupKernel<T> group_kernel(const Context& context, const Plan& plan);

/// Roughly the most bytes that a dense solve holds at once, its eigenvectors included.
template <Scalar T>
double peak_bytes(const ProblemShape& shape);

/// The same for a tridiagonal matrix.
template <RealScalar R>
double tridiagonal_peak_bytes(const ProblemShape& shape);

}  // namespace eigenkit
