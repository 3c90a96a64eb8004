#include "iterative/eigsh.hpp"

#include "core/machine.hpp"
#include "dense/eigh.hpp"
#include "dense/normalize.hpp"
#include "dense/scaling.hpp"
#include "iterative/chebyshev.hpp"
#include "iterative/composed.hpp"
#include "iterative/cost_model.hpp"
#include "iterative/lanczos.hpp"
#include "iterative/pencil.hpp"
#include "operators/rates.hpp"

namespace eigenkit {
namespace {

constexpr Index kMostFilterPasses = 200;

template <Scalar T>
class Solver {
 public:
  Solver(const Context& context, const EigshProblem<T>& problem, const FewOptions& options,
         MatrixView<T> x)
      : context_(context),
        problem_(problem),
        options_(options),
        x_(x),
        pencil_(context, problem.a, problem.b ? &*problem.b : nullptr, options.seed),
        value_exponent_(problem.a.exponent - (problem.b ? problem.b->exponent : 0)) {
    report_.tol = options.tol.value_or(kDefaultTolerance<T>);
  }

  EigshReport run() {
    pose();
    const ProblemCosts costs = estimate_costs();
    strategy_ = choose_strategy(costs, options_, report_.tol);
    FewMethod method = strategy_.method;
    if (method != FewMethod::Direct) {
      context_.monitor.phase(plan_ ? "factor" : "init-vectors", [&] { transform(); });
      const double patience = costs.direct_seconds;
      iterate(method, patience);
      // Left to choose, we go on to a method that is less at the mercy of the spectrum.
      if (report_.is_converged || options_.method || options_.max_iterations) return finish();
      if (std::isinf(patience) && method == FewMethod::Chebyshev)
        iterate(FewMethod::Lanczos, patience);
      if (std::isinf(patience)) return finish();
    }
    solve_directly();
    return finish();
  }

 private:
  [[nodiscard]] Index order() const { return x_.rows; }
  [[nodiscard]] ProblemShape shape() const { return {order(), x_.cols, pencil_.b != nullptr}; }
  [[nodiscard]] double direct_bytes() const {
    return peak_bytes<T>(shape()) +
           (pencil_.a.has_entries() ? 0 : std::pow(order(), 2) * sizeof(T));
  }

  /// Settles which operator the iterations will see.
  void pose() {
    if (problem_.near || pencil_.b) pencil_.estimate_norms();
    if (problem_.near) shift_ = std::ldexp(*problem_.near, -value_exponent_);
    // Far outside the spectrum, a shift would only blur it.
    const double far =
        pencil_.b ? pencil_.a_norm / pencil_.b_norm / kEpsilon<T> : 3 * pencil_.a_norm;
    if (shift_ && std::abs(*shift_) > far && !problem_.solve) {
      options_.end = *shift_ > 0 ? End::Largest : End::Smallest;
      shift_.reset();
    }
    if (options_.method == FewMethod::Direct) return;
    if (shift_) options_.end = End::LargestMagnitude;
    if (problem_.solve) {
      plan_ = {.kind = InverseKind::Caller, .solve_seconds = problem_.solve->seconds(1)};
    } else if (shift_) {
      if (!pencil_.a.has_entries() || (pencil_.b && !pencil_.b->has_entries()))
        throw Error(ErrorCode::InvalidArgument, "near needs a solve if a or b is an operator");
      plan_ = plan_shifted_inverse(context_, pencil_.a, pencil_.b);
    } else if (pencil_.b) {
      plan_ = plan_metric_inverse(context_, *pencil_.b);
    }
  }

  [[nodiscard]] ProblemCosts estimate_costs() const {
    Operator<T>& a = *pencil_.a.op;
    const double of_metric = pencil_.b ? 4 * pencil_.b->op->seconds(1) : 0;
    ProblemCosts costs{.order = order(),
                       .vector_bytes = static_cast<double>(order()) * sizeof(T),
                       .step_seconds = (shift_ ? 0 : a.seconds(1)) +
                                       (plan_ ? plan_->solve_seconds : 0) + of_metric +
                                       rates::gram_schmidt<T>(order(), 0),
                       .basis_vector_seconds = rates::basis_vector<T>(order()),
                       .is_separated = shift_.has_value(),
                       .is_warm = problem_.start.cols >= x_.cols};
    if (!plan_) costs.filter_seconds = [&a](Index columns) { return a.filter_seconds(columns); };
    if (!plan_ && pencil_.a.has_entries()) costs.filter_lanes = kLineScalars<Single<T>>;
    if (plan_) costs.setup_seconds = plan_->factor_seconds;
    if (options_.allows_direct() && !problem_.solve && direct_bytes() < memory_limit() / 2) {
      costs.direct_seconds = rates::dense_eigenproblem<T>(order(), x_.cols) * (pencil_.b ? 2 : 1) +
                             (pencil_.a.has_entries() ? 0 : a.seconds(order()));
    }
    return costs;
  }

  /// If the shift is an eigenvalue, the rounding errors of the factors decide the inverse on its
  /// eigenvectors, and not as a Hermitian matrix would. A step below the tolerance outweighs them.
  [[nodiscard]] double nudged(double shift) const {
    return shift - kDefaultTolerance<T> * (pencil_.a_norm / pencil_.b_norm + std::abs(shift)) / 2;
  }

  void transform() {
    op_ = pencil_.a.op.get();
    if (!plan_) return;
    report_.inverse = plan_->kind;
    const Operand<T>* const b = pencil_.b;
    if (!shift_) {
      inverse_ = invert_metric(pencil_.euclidean, std::move(*plan_), *b);
    } else {
      // B serves only as the metric here, but an indefinite one must not pass unnoticed.
      if (b && b->has_entries())
        invert_metric(pencil_.euclidean, plan_metric_inverse(context_, *b), *b);
      if (problem_.solve) pencil_.require_inverse(*problem_.solve, *shift_, report_.tol);
      inverse_ = problem_.solve
                     ? problem_.solve
                     : invert_shifted(context_, std::move(*plan_), pencil_.a, nudged(*shift_), b);
    }
    op_ = inverse_.get();
    if (b) op_ = &product_.emplace(*inverse_, *pencil_.operations, shift_ ? *b->op : *pencil_.a.op);
  }

  /// What the residuals of the transformed problem must meet for those of the pencil to meet `tol`.
  [[nodiscard]] Tolerance inner_tolerance(double tol) const {
    if (shift_) {
      // Near an eigenvalue, the inverse itself is known only to the rounding errors of its factors.
      const double size = pencil_.a_norm / pencil_.b_norm + (pencil_.b ? std::abs(*shift_) : 0);
      return {.of_value = tol / 4,
              .of_square = std::min(tol, kFirstAim * kDefaultTolerance<T>) * size};
    }
    if (pencil_.b) return {.absolute = tol * pencil_.a_norm / pencil_.b_norm, .of_value = tol};
    return {.of_norm = tol};
  }

  KrylovOutcome run_method(FewMethod method, KrylovSettings settings, ConstMatrixView<T> start) {
    const bool is_filtered = method == FewMethod::Chebyshev;
    settings.basis_size = is_filtered ? strategy_.chebyshev_block : strategy_.largest_basis;
    settings.first_basis_size = strategy_.lanczos_basis;
    settings.max_restarts = options_.max_iterations.value_or(
                                is_filtered ? kMostFilterPasses : default_restarts(order())) -
                            report_.iterations;
    const auto vectors =
        static_cast<double>((is_filtered ? 4 : 1) * settings.basis_size + 3 * x_.cols);
    require_memory(
        vectors * static_cast<double>(order()) * sizeof(T) + 32 * std::pow(settings.basis_size, 2),
        "a basis of " + std::to_string(settings.basis_size) + " vectors");
    if (!is_filtered)
      return run_lanczos<T>({pencil_.space, *op_, x_, start, shift_.has_value()}, settings);
    ChebyshevOutcome outcome = run_chebyshev<T>(
        {pencil_.space, *op_, !plan_ && pencil_.a.has_entries(), x_, start}, settings);
    report_.products += outcome.single_products;
    return outcome;
  }

  void iterate(FewMethod method, double patience) {
    report_.method = method;
    KrylovSettings settings{.count = x_.cols, .end = options_.end, .max_seconds = patience};
    if (shift_) settings.trusted_range = std::clamp(report_.tol / kEpsilon<T> / 4, 20.0, 1e6);
    for (const double aim : {kFirstAim, kSecondAim}) {
      settings.tolerance = inner_tolerance(aim * options_.goal<T>());
      const KrylovOutcome outcome =
          run_method(method, settings, aim == kFirstAim ? problem_.start : x_);
      report_.iterations += outcome.restarts;
      if (!plan_) pencil_.a_norm = std::max(pencil_.a_norm, outcome.norm);
      context_.monitor.phase("residuals", [&] {
        report_.values = pencil_.extract(x_);
        pencil_.judge(x_, report_);
      });
      // A search that was cut short may have missed values, whatever the residuals of the others.
      report_.is_converged = report_.is_converged && outcome.is_complete;
      if (report_.is_converged || !outcome.is_complete) return;
    }
  }

  void solve_directly() {
    require_memory(direct_bytes(), "the dense solver, at order " + std::to_string(order()) + ",",
                   "use an iterative method");
    product_.reset();
    inverse_.reset();
    report_.inverse.reset();
    report_.method = FewMethod::Direct;
    const Plan plan = make_plan<T>(shape(), {.threads = context_.team.size()});
    HermitianProblem<T> dense = context_.monitor.phase("load", [&] {
      HermitianProblem<T> loaded{to_tiles(context_, pencil_.a, plan.tile_size)};
      if (pencil_.b) loaded.b = to_tiles(context_, *pencil_.b, plan.tile_size);
      return loaded;
    });
    const Index first = options_.end == End::Largest && !shift_ ? order() - x_.cols : 0;
    Selection selection{.indices = {first, first + x_.cols}, .centre = shift_};
    if (!shift_ && options_.end == End::LargestMagnitude)
      selection = {.indices = selection.indices, .centre = 0, .is_farthest = true};
    const auto spectrum =
        solve_hermitian<T>(context_.with_team(Team(plan.threads)), plan, std::move(dense),
                           selection, [&](Index /*count*/) { return x_; });
    report_.values.clear();
    for (Index j = spectrum.selected.begin; j < spectrum.selected.end; ++j) {
      if (!spectrum.skipped.contains(j)) report_.values.push_back(spectrum.values[j]);
    }
    if (!pencil_.b) pencil_.a_norm = std::max(-spectrum.values.front(), spectrum.values.back());
    context_.monitor.phase("residuals", [&] { pencil_.judge(x_, report_); });
    // This is as good as the answer gets, so only a tolerance of the caller's own can fail it.
    report_.is_converged = report_.is_converged || !options_.tol;
  }

  EigshReport finish() {
    const int vector_exponent = pencil_.b ? -pencil_.b->exponent / 2 : 0;
    context_.monitor.phase("normalize", [&] { normalize_phases(context_, x_, vector_exponent); });
    for (double& value : report_.values)
      value = restore_scale<Real<T>>(value, value_exponent_, "an eigenvalue");
    for (double& residual : report_.residuals)
      residual = std::ldexp(residual, pencil_.a.exponent + vector_exponent);
    report_.norm = std::ldexp(report_.norm, pencil_.a.exponent);
    report_.products += pencil_.a.op->products() + (shift_ && inverse_ ? inverse_->products() : 0);
    return std::move(report_);
  }

  const Context& context_;
  const EigshProblem<T>& problem_;
  FewOptions options_;
  MatrixView<T> x_;
  Pencil<T> pencil_;
  /// The caller's eigenvalues are ours times 2 to this power.
  int value_exponent_;
  std::optional<double> shift_;
  std::optional<InversePlan> plan_;
  Strategy strategy_;
  std::shared_ptr<Operator<T>> inverse_;
  std::optional<ProductOperator<T>> product_;
  Operator<T>* op_ = nullptr;
  EigshReport report_;
};

}  // namespace

template <Scalar T>
EigshReport solve_few(const Context& context, const EigshProblem<T>& problem,
                      const FewOptions& options, MatrixView<T> x) {
  return Solver<T>(context, problem, options, x).run();
}

#define INSTANTIATE(T)                                                                      \
  template EigshReport solve_few(const Context&, const EigshProblem<T>&, const FewOptions&, \
                                 MatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
