#include "iterative/inverse.hpp"

#include "core/error.hpp"
#include "core/machine.hpp"
#include "dense/cholesky.hpp"
#include "operators/band_inverse.hpp"

namespace eigenkit {
namespace {

/// What a solve by conjugate gradients is expected to take; a mass matrix is well conditioned.
constexpr double kTypicalGradientSteps = 100;

template <Scalar T>
class ConjugateGradient final : public Operator<T> {
 public:
  ConjugateGradient(const Space<T>& space, Operator<T>& b)
      : Operator<T>(b.rows(), b.cols()),
        space_(space.context(), space.operations(), 0),
        b_(b),
        work_(space.allocate(3)) {}

  [[nodiscard]] double seconds(Index columns) const override {
    return kTypicalGradientSteps * static_cast<double>(columns) * b_.seconds(1);
  }

 private:
  void multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) override {
    for (Index j = 0; j < x.cols; ++j) solve(x.at(j), y.at(j));
  }

  void solve(ConstMatrixView<T> x, MatrixView<T> y) {
    const MatrixView<T> r = work_.view.at(0);
    const MatrixView<T> p = work_.view.at(1);
    const MatrixView<T> bp = work_.view.at(2);
    const double size = space_.norm(x);
    space_.scale(0, y);
    if (size == 0) return;
    space_.operations().mix(1 / size, x, 0, r);
    space_.copy(r, p);
    const Index most_steps = 10 * space_.dimension() + 1000;
    double square = 1;
    for (Index step = 0; square > std::pow(kEpsilon<T>, 2); ++step) {
      b_.apply(p, bp);
      const double curvature = space_.dots(p, bp).front();
      if (!(curvature > 0) || step == most_steps) {
        throw Error(ErrorCode::NotPositiveDefinite,
                    std::string("b is not positive definite: conjugate gradients ") +
                        (step < most_steps ? "met a vector x for which x'Bx is not positive"
                                           : "cannot solve with it to working precision") +
                        kIndefiniteAdvice);
      }
      space_.add(size * square / curvature, p, y);
      space_.add(-square / curvature, bp, r);
      const double last = std::exchange(square, space_.dots(r, r).front());
      space_.operations().mix(1, r, square / last, p);
    }
  }

  Space<T> space_;
  Operator<T>& b_;
  Block<T> work_;
};

template <Scalar T>
InversePlan plan_factors(const Context& context, std::initializer_list<const Operand<T>*> terms) {
  const Index n = (*terms.begin())->op->rows();
  std::vector<const SparsePattern*> patterns;
  bool is_sparse = true;
  for (const Operand<T>* term : terms) {
    if (term && term->sparse) patterns.push_back(term->sparse->pattern.get());
    is_sparse = is_sparse && (!term || term->sparse);
  }
  Ordering ordering = is_sparse ? narrow_ordering(context.monitor, patterns) : full_ordering(n);
  const Index width = ordering.band_width;
  return {is_sparse ? InverseKind::Banded : InverseKind::Dense, std::move(ordering),
          BandInverse<T>::bytes(n, width), BandInverse<T>::factor_seconds(n, width),
          BandInverse<T>::solve_seconds(n, width, 1)};
}

}  // namespace

template <Scalar T>
InversePlan plan_shifted_inverse(const Context& context, const Operand<T>& a, const Operand<T>* b) {
  return plan_factors<T>(context, {&a, b});
}

template <Scalar T>
InversePlan plan_metric_inverse(const Context& context, const Operand<T>& b) {
  InversePlan iterative{.kind = InverseKind::ConjugateGradient,
                        .solve_seconds = kTypicalGradientSteps * b.op->seconds(1)};
  if (!b.has_entries()) return iterative;
  InversePlan factored = plan_factors<T>(context, {&b});
  const bool is_too_wide =
      factored.solve_seconds > iterative.solve_seconds || factored.bytes > memory_limit() / 4;
  return b.sparse && is_too_wide ? std::move(iterative) : std::move(factored);
}

template <Scalar T>
std::shared_ptr<Operator<T>> invert_shifted(const Context& context, InversePlan plan,
                                            const Operand<T>& a, double shift,
                                            const Operand<T>* b) {
  require_memory(plan.bytes,
                 "factoring the shifted matrix, of band width " +
                     std::to_string(plan.ordering.band_width) + ",",
                 "pass a solve of your own");
  auto inverse = std::make_shared<BandInverse<T>>(context, std::move(plan.ordering));
  inverse->add(a, 1);
  const auto factor = static_cast<Real<T>>(-shift);
  b ? inverse->add(*b, factor) : inverse->add_identity(factor);
  inverse->factor_indefinite();
  return inverse;
}

template <Scalar T>
std::shared_ptr<Operator<T>> invert_metric(const Space<T>& euclidean, InversePlan plan,
                                           const Operand<T>& b) {
  if (plan.kind == InverseKind::ConjugateGradient)
    return std::make_shared<ConjugateGradient<T>>(euclidean, *b.op);
  auto inverse = std::make_shared<BandInverse<T>>(euclidean.context(), std::move(plan.ordering));
  inverse->add(b, 1);
  if (const auto pivot = inverse->factor_definite())
    throw Error(ErrorCode::NotPositiveDefinite,
                describe_failed_pivot("b", *pivot) + kIndefiniteAdvice);
  return inverse;
}

#define INSTANTIATE(T)                                                                             \
  template InversePlan plan_shifted_inverse(const Context&, const Operand<T>&, const Operand<T>*); \
  template InversePlan plan_metric_inverse(const Context&, const Operand<T>&);                     \
  template std::shared_ptr<Operator<T>> invert_shifted(                                            \
      const Context&, InversePlan, const Operand<T>&, double, const Operand<T>*);                  \
  template std::shared_ptr<Operator<T>> invert_metric(const Space<T>&, InversePlan,                \
                                                      const Operand<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
