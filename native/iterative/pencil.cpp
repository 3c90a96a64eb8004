#include "iterative/pencil.hpp"

#include "core/error.hpp"
#include "dense/projected.hpp"
#include "iterative/orthonormalize.hpp"
#include "iterative/probes.hpp"
#include "iterative/spectrum_sample.hpp"
#include "operators/host_operations.hpp"

namespace eigenkit {

/// Enough for a norm to within a few per cent.
constexpr Index kNormSteps = 10;

template <Scalar T>
Pencil<T>::Pencil(const Context& context, const Operand<T>& first, const Operand<T>* second,
                  std::uint64_t seed)
    : a(first),
      b(second),
      operations(make_host_operations<T>(context, a.op->rows())),
      euclidean(context, *operations, seed),
      space(context, *operations, euclidean.next_seed(), {b ? b->op.get() : nullptr, "b"}) {
  if (!a.has_entries()) require_adjoint(euclidean, euclidean, *a.op, Op::None, "a");
  if (b && !b->has_entries()) require_adjoint(euclidean, euclidean, *b->op, Op::None, "b");
}

template <Scalar T>
void Pencil<T>::estimate_norms() {
  a_norm = sample_spectrum(euclidean, *a.op, {kNormSteps}).norm();
  if (!b) return;
  const SpectrumSample sample = sample_spectrum(euclidean, *b->op, {kNormSteps});
  b_norm = sample.norm();
  if (b->has_entries() || sample.nodes.front().value > 0) return;
  throw Error(ErrorCode::NotPositiveDefinite,
              "b is not positive definite: there is a vector x for which x'Bx is not positive");
}

template <Scalar T>
void Pencil<T>::require_inverse(Operator<T>& solve, double shift, double tol) {
  const Block<T> work = euclidean.allocate(3);
  const MatrixView<T> x = work.view.at(0);
  const MatrixView<T> y = work.view.at(1);
  const MatrixView<T> product = work.view.at(2);
  euclidean.randomize(x);
  solve.apply(x, y);
  a.op->apply(y, product);
  euclidean.add(-1, product, x);
  b ? b->op->apply(y, product) : euclidean.copy(y, product);
  euclidean.add(shift, product, x);
  const double allowed = std::max<double>(10 * tol, std::sqrt(kEpsilon<T>));
  if (euclidean.norm(x) <= allowed * (a_norm + std::abs(shift) * b_norm) * euclidean.norm(y))
    return;
  throw Error(ErrorCode::InvalidArgument,
              std::string("solve(x, y) must write the y for which (a - near ") + (b ? "b" : "I") +
                  ") y = x, as accurately as tol; for a random x it did not");
}

template <Scalar T>
std::vector<double> Pencil<T>::extract(MatrixView<T> x) {
  orthonormalize(space, x);
  const Block<T> ax = space.allocate(x.cols);
  a.op->apply(x, ax.view);
  return euclidean.rayleigh_ritz(x, ax.view);
}

template <Scalar T>
void Pencil<T>::judge(ConstMatrixView<T> x, FewReport& report) {
  const Block<T> r = space.allocate(x.cols);
  const Block<T> bx = space.allocate(b ? x.cols : 0);
  a.op->apply(x, r.view);
  if (b) b->op->apply(x, bx.view);
  for (Index j = 0; j < x.cols; ++j)
    space.add(-report.values[j], b ? bx.view.at(j) : x.at(j), r.view.at(j));
  report.residuals = euclidean.norms(r.view);
  const std::vector<double> sizes = euclidean.norms(x);
  if (!b) a_norm = std::max({a_norm, -report.values.front(), report.values.back()});
  report.norm = a_norm;
  report.is_converged = true;
  for (Index j = 0; j < x.cols; ++j) {
    const double scale = (a_norm + (b ? std::abs(report.values[j]) * b_norm : 0)) * sizes[j];
    report.is_converged = report.is_converged && report.residuals[j] <= report.tol * scale;
  }
}

#define INSTANTIATE(T) template class Pencil<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
