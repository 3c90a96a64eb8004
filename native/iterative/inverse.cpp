#include "iterative/inverse.hpp"

#include "core/error.hpp"
#include "core/machine.hpp"
#include "dense/cholesky.hpp"
#include "operators/envelope_factor.hpp"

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

}  // namespace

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
  const FactorCosts costs = EnvelopeFactor<T>::costs(ordering);
  return {is_sparse ? InverseKind::Banded : InverseKind::Dense, std::move(ordering), costs};
}

template <Scalar T>
InversePlan plan_metric_inverse(const Context& context, const Operand<T>& b) {
  InversePlan iterative{.kind = InverseKind::ConjugateGradient,
                        .costs = {.solve_seconds = kTypicalGradientSteps * b.op->seconds(1)}};
  if (!b.has_entries()) return iterative;
  InversePlan factored = plan_factors<T>(context, {&b});
  const bool is_too_wide = factored.costs.solve_seconds > iterative.costs.solve_seconds ||
                           factored.costs.bytes > memory_limit() / 4;
  return b.sparse && is_too_wide ? std::move(iterative) : std::move(factored);
}

template <Scalar T>
std::shared_ptr<Operator<T>> invert_metric(const Space<T>& euclidean, const InversePlan& plan,
                                           const Operand<T>& b) {
  if (plan.kind == InverseKind::ConjugateGradient)
    return std::make_shared<ConjugateGradient<T>>(euclidean, *b.op);
  auto inverse = std::make_shared<EnvelopeFactor<T>>(euclidean.context(), plan.ordering);
  inverse->add(b, 1);
  if (const auto pivot = inverse->factor_definite())
    throw Error(ErrorCode::NotPositiveDefinite,
                describe_failed_pivot("b", *pivot) + kIndefiniteAdvice);
  return inverse;
}

#define INSTANTIATE(T)                                                                         \
  template InversePlan plan_factors(const Context&, std::initializer_list<const Operand<T>*>); \
  template InversePlan plan_metric_inverse(const Context&, const Operand<T>&);                 \
  template std::shared_ptr<Operator<T>> invert_metric(const Space<T>&, const InversePlan&,     \
                                                      const Operand<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
