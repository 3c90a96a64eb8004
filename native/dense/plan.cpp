#include "dense/plan.hpp"

#include <cstdlib>

namespace eigenkit {
namespace {

/// A thread needs this many rows of its own before it saves more than it costs.
constexpr Index kRowsPerThread = 48;

}
Index env(const char* name, Index fallback) {
  const char* s = std::getenv(name);
  return s ? std::atol(s) : fallback;
}
namespace {

template <Scalar T>
Method faster_method(const ProblemShape& shape) {
  const double share = static_cast<double>(shape.vectors) / static_cast<double>(shape.order);
  return static_cast<double>(shape.order) > 700 + 1500 * share ? Method::TwoStage
                                                               : Method::OneStage;
}

template <Scalar T>
Index default_tile_size(const ProblemShape& shape, Method method) {
  (void)shape;
  (void)method;
  return env("EK_B", ComplexScalar<T> ? 24 : 48);
}

}  // namespace

template <Scalar T>
Plan make_plan(const ProblemShape& shape, const Preferences& preferences) {
  Plan plan;
  plan.method = preferences.method.value_or(faster_method<T>(shape));
  const Index tile_size = preferences.tile_size.value_or(default_tile_size<T>(shape, plan.method));
  plan.tile_size = std::clamp<Index>(tile_size, 1, std::max<Index>(shape.order, 1));
  plan.stripe_width = env("EK_S", 384 / static_cast<Index>(sizeof(T)));
  const int allowed = std::min(preferences.threads.value_or(pool_size()), pool_size());
  plan.threads = static_cast<int>(std::clamp<Index>(shape.order / kRowsPerThread, 1, allowed));
  return plan;
}

template <RealScalar R>
double tridiagonal_peak_bytes(const ProblemShape& shape) {
  // The eigenvectors and as much again of workspace; and 1 kB a row for the merges.
  const auto n = static_cast<double>(shape.order);
  return 2 * n * static_cast<double>(shape.vectors) * sizeof(R) + 1024 * n;
}

template <Scalar T>
double peak_bytes(const ProblemShape& shape) {
  // A triangle for each matrix, and one for the reduction's copy or reflectors.
  const auto n = static_cast<double>(shape.order);
  const double triangles = shape.is_generalized ? 3 : 2;
  const double complex_vectors = ComplexScalar<T> ? n * static_cast<double>(shape.vectors) : 0;
  return (triangles * n * n / 2 + complex_vectors) * sizeof(T) +
         tridiagonal_peak_bytes<Real<T>>(shape);
}

#define INSTANTIATE(T)                                                 \
  template Plan make_plan<T>(const ProblemShape&, const Preferences&); \
  template double peak_bytes<T>(const ProblemShape&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
template double tridiagonal_peak_bytes<float>(const ProblemShape&);
template double tridiagonal_peak_bytes<double>(const ProblemShape&);

}  // namespace eigenkit
