#include "dense/projected.hpp"

namespace eigenkit {

namespace {

/// Between the steps of an iteration, a smaller problem is solved before a helper has woken up.
Team team_for(const Context& context, Index order) {
  constexpr Index kSharedOrder = 192;
  return context.team.only_if(order >= kSharedOrder);
}

}  // namespace

template <Scalar T>
std::vector<double> diagonalize(const Context& context, MatrixView<T> a,
                                std::optional<MatrixView<T>> b) {
  const Plan plan =
      make_plan<T>({a.rows, a.rows, b.has_value()}, {.threads = team_for(context, a.rows).size()});
  Monitor monitor(&context.monitor);
  const Context inner{context.kernel_set, Team(plan.threads), monitor};
  HermitianProblem<T> problem{load_hermitian_part(inner, a, plan.tile_size)};
  if (b) problem.b = load_hermitian_part(inner, *b, plan.tile_size);
  const auto spectrum = solve_hermitian<T>(inner, plan, std::move(problem), {{0, a.rows}},
                                           [&](Index /*count*/) { return a; });
  return {spectrum.values.begin(), spectrum.values.end()};
}

template <RealScalar R>
std::vector<R> diagonalize(const Context& context, Tridiagonal<R> t, MatrixView<R> vectors) {
  const Index n = t.order();
  Monitor monitor(&context.monitor);

  const VectorSink<R> sink = [&](Index /*count*/) { return vectors; };
  return solve_tridiagonal<R>({context.kernel_set, team_for(context, n), monitor}, std::move(t),
                              {{n - vectors.cols, n}}, vectors.cols > 0 ? sink : nullptr)
      .values;
}

#define INSTANTIATE(T)                                                    \
  template std::vector<double> diagonalize(const Context&, MatrixView<T>, \
                                           std::optional<MatrixView<T>>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
#define INSTANTIATE_REAL(R) \
  template std::vector<R> diagonalize(const Context&, Tridiagonal<R>, MatrixView<R>);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE_REAL)

}  // namespace eigenkit
