#include "dense/plan.hpp"

#include <cmath>

#include "core/error.hpp"

namespace eigenkit {
namespace {

/// A thread needs this many rows of its own before it saves more than it costs.
constexpr Index kRowsPerThread = 32;

/// One stage reads the triangle once a column, which is fast while the last-level cache holds it.
/// Two stages pay a second back-transformation for each eigenvector. Measured with a 32 MB cache,
/// they break even near these sizes of the triangle in all four types, and on a line in between.
constexpr double kEvenBytesForValues = 5e6;
constexpr double kEvenBytesForAllVectors = 40e6;

/// A row of a stripe is six of the widest vectors: one register tile of a group of reflectors.
constexpr Index kStripeBytes = 384;

/// Holding more back makes the update a better product, but each step's correction dearer.
constexpr Index kHeldUpdates = 16;

template <Scalar T>
Method faster_method(const ProblemShape& shape) {
  const auto n = static_cast<double>(shape.order);
  const double share = static_cast<double>(shape.vectors) / std::max(n, 1.0);
  const double even = std::lerp(kEvenBytesForValues, kEvenBytesForAllVectors, share);
  return n * n / 2 * sizeof(T) > even ? Method::TwoStage : Method::OneStage;
}

}  // namespace

int threads_for_order(Index order, int allowed) {
  return static_cast<int>(std::clamp<Index>(order / kRowsPerThread, 1, allowed));
}

template <Scalar T>
Plan make_plan(const ProblemShape& shape, const Preferences& preferences) {
  Plan plan;
  plan.accuracy = preferences.accuracy;
  plan.method = preferences.method.value_or(faster_method<T>(shape));
  const Index tile_size =
      (plan.method == Method::TwoStage ? preferences.band_width : preferences.reflector_block)
          .value_or(kUsualBandWidth<T>);
  plan.tile_size = std::clamp<Index>(tile_size, 1, std::max<Index>(shape.order, 1));
  plan.stripe_width = preferences.stripe_width.value_or(kStripeBytes / sizeof(T));
  plan.rows_per_product = preferences.rows_per_product.value_or(plan.rows_per_product);
  plan.held_updates = preferences.held_updates.value_or(kHeldUpdates);
  plan.panel_scheme = preferences.panel_scheme.value_or(plan.panel_scheme);
  plan.reflectors = preferences.reflectors;
  const int allowed = std::min(preferences.threads.value_or(pool_size()), pool_size());
  plan.threads = threads_for_order(shape.order, allowed);
  return plan;
}

template <Scalar T>
GroupKernel<T> group_kernel(const Context& context, const Plan& plan) {
  const std::optional<ReflectorChoice>& choice = plan.reflectors;
  if (!choice) return context.kernels<T>().reflect_groups.front();
  for (const GroupKernel<T>& kernel : std::get<Kernels<T>>(choice->set->dense).reflect_groups) {
    if (kernel.group == choice->group) return kernel;
  }
  throw Error(ErrorCode::InvalidArgument,
              "no kernel fuses " + std::to_string(choice->group) + " reflectors of this type");
}

template <RealScalar R>
double tridiagonal_peak_bytes(const ProblemShape& shape) {
  // The eigenvectors; the two halves' if a large part of them is wanted; and 5 kB a row for merges.
  const auto n = static_cast<double>(shape.order);
  const auto k = static_cast<double>(shape.vectors);
  const double halves = k < n ? std::min(n * n / 2, 3 * n * k) : 0;
  return (n * k + halves) * sizeof(R) + 5e3 * n;
}

template <Scalar T>
double peak_bytes(const ProblemShape& shape) {
  // A triangle for each matrix, and one for the reduction's copy or reflectors.
  const auto n = static_cast<double>(shape.order);
  const double triangles = shape.is_generalized ? 3 : 2;
  const double imaginary_parts = ComplexScalar<T> ? n * static_cast<double>(shape.vectors) : 0;
  return triangles * n * n / 2 * sizeof(T) + imaginary_parts * sizeof(Real<T>) +
         tridiagonal_peak_bytes<Real<T>>(shape);
}

#define INSTANTIATE(T)                                                  \
  template Plan make_plan<T>(const ProblemShape&, const Preferences&);  \
  template GroupKernel<T> group_kernel<T>(const Context&, const Plan&); \
  template double peak_bytes<T>(const ProblemShape&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
template double tridiagonal_peak_bytes<float>(const ProblemShape&);
template double tridiagonal_peak_bytes<double>(const ProblemShape&);

}  // namespace eigenkit
