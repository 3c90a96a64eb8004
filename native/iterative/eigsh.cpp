#include "iterative/eigsh.hpp"

#include "dense/scaling.hpp"
#include "iterative/course.hpp"
#include "iterative/harvest.hpp"

namespace eigenkit {
namespace {

/// A bound in the caller's units, rounded up to the caller's type.
template <RealScalar R>
double restore_bound(double bound, int exponent) {
  constexpr R kLargest = std::numeric_limits<R>::max();
  const auto rounded = static_cast<R>(std::min<double>(std::ldexp(bound, exponent), kLargest));
  return std::nextafter(rounded, std::numeric_limits<R>::infinity());
}

template <Scalar T>
void restore_units(const Pencil<T>& pencil, const std::vector<Appraisal>& pairs,
                   EigshReport& report) {
  const int exponent = pencil.value_exponent();
  const int of_residuals = pencil.a.exponent - (pencil.b ? pencil.b->exponent / 2 : 0);
  for (const Appraisal& pair : pairs) {
    report.values.push_back(restore_scale<Real<T>>(pair.value, exponent, "an eigenvalue"));
    report.bounds.push_back(restore_bound<Real<T>>(pair.bound, exponent));
    report.residuals.push_back(std::ldexp(pair.residual, of_residuals));
  }
  report.norm = std::ldexp(pencil.norm(), pencil.a.exponent);
  if (report.shift) report.shift = std::ldexp(*report.shift, exponent);
}

}  // namespace

template <Scalar T>
EigshReport solve_few(const Context& context, EigshProblem<T> problem, const FewOptions& options,
                      MatrixView<T> x) {
  Monitor& monitor = context.monitor;
  const auto pencil = monitor.phase("scale", [&] {
    return std::make_unique<Pencil<T>>(context, std::move(problem.a), std::move(problem.b),
                                       options.seed);
  });
  if (problem.is_normwise) pencil->ignore_row_sizes();
  pencil->import_directions(problem.start);

  EigshReport report;
  Harvest<T> harvest(*pencil, options, x);
  Course<T> course(*pencil, problem, options, harvest);
  do {
    const SearchPlan<T> plan = course.plan(report.iterations);
    Transformation<T>& transformation = course.transformation();
    const SearchOutcome found = search(*pencil, transformation, plan, harvest.open_columns());
    report.method = plan.strategy.method;
    report.inverse = transformation.inverse_kind();
    report.shift = transformation.shift();
    monitor.phase("residuals", [&] { harvest.gather(transformation, report.method, found); });
    report.iterations += found.iterations;
    report.products += found.single_products;
  } while (!harvest.is_full() && course.advance(report.iterations));

  report.is_converged = harvest.is_full() || harvest.is_tolerable();
  report.tol = harvest.tol();
  report.products += pencil->products() + course.solves();
  monitor.phase("normalize", [&] {
    report.unresolved = harvest.sort();
    pencil->export_vectors(x);
  });
  restore_units(*pencil, harvest.pairs(), report);
  return report;
}

#define INSTANTIATE(T) \
  template EigshReport solve_few(const Context&, EigshProblem<T>, const FewOptions&, MatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
