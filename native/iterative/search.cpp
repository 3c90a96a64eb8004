#include "iterative/search.hpp"

#include "core/machine.hpp"
#include "dense/eigh.hpp"
#include "dense/scaling.hpp"
#include "iterative/chebyshev.hpp"
#include "iterative/composed.hpp"
#include "iterative/lanczos.hpp"

namespace eigenkit {
namespace {

constexpr Index kMostFilterPasses = 200;
/// Lanczos would have spanned the whole space many times over by then.
constexpr double kMostProductsPerRow = 2000;
/// What each step of the filter takes beside its products.
constexpr double kFilterStepSeconds = 2e-6;
/// What an iteration's rounding errors add to a Ritz value, in units of ε times its round's
/// largest.
constexpr double kRitzRoundings = 4;

/// P H P / 2ᵉ + parking (I − P), where P projects the known vectors out, and 2ᵉ is near ‖P H P‖.
template <Scalar T>
class ConfinedOperator final : public Operator<T> {
 public:
  ConfinedOperator(Pencil<T>& pencil, Operator<T>& h, ConstMatrixView<T> known)
      : Operator<T>(h.rows(), h.cols()), space_(pencil.space), h_(h), known_(known) {
    // H may magnify a known vector by the whole range of scales, and each pass leaves ε of it.
    const double range = std::log2(pencil.stiffest()) - std::log2(pencil.softest());
    passes_ = 2 + static_cast<int>(range / std::numeric_limits<Real<T>>::digits);
    const Block<T> probe = space_.allocate(2);
    space_.randomize(probe.view.at(0));
    multiply(Op::None, probe.view.at(0), probe.view.at(1));
    exponent_ = scale_columns_to_unit(space_.context(), probe.view.at(1)).front();
  }

  [[nodiscard]] int exponent() const { return exponent_; }
  [[nodiscard]] double seconds(Index columns) const override { return h_.seconds(columns); }

  /// Moves the known vectors, from zero, to where they are the least wanted.
  void park(End end) {
    constexpr Index kSteps = 20;
    if (known_.cols == 0 || end == End::LargestMagnitude) return;
    const Interval rest = sample_spectrum(space_, *this, {kSteps}, known_).bounds;
    const double margin = std::max(rest.half_width(), 1.0) / 8;
    parking_ = end == End::Smallest ? rest.high + margin : rest.low - margin;
  }

 private:
  void confine(MatrixView<T> x) {
    for (int pass = 0; pass < passes_; ++pass) space_.project(known_, x);
  }

  void multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) override {
    if (inside_.view.cols < x.cols) inside_ = space_.allocate(x.cols);
    const MatrixView<T> inside = inside_.view.leading(x.cols);
    space_.copy(x, inside);
    confine(inside);
    // The filter's vectors are far from unit length, so the product needs room above it.
    const int before = std::max(exponent_ - std::numeric_limits<Real<T>>::max_exponent / 2, 0);
    scale_by_power_of_two(space_.context(), inside, -before);
    h_.apply(inside, y);
    confine(y);
    scale_by_power_of_two(space_.context(), y, before - exponent_);
    if (parking_ == 0) return;
    space_.add(parking_, x, y);
    space_.add(-std::ldexp(parking_, before), inside, y);
  }

  Space<T>& space_;
  Operator<T>& h_;
  ConstMatrixView<T> known_;
  Block<T> inside_;
  int passes_ = 0;
  int exponent_ = 0;
  double parking_ = 0;
};

template <Scalar T>
class Search {
 public:
  Search(Pencil<T>& pencil, Transformation<T>& transformation, const SearchPlan<T>& plan,
         MatrixView<T> x)
      : pencil_(pencil),
        transformation_(transformation),
        plan_(plan),
        x_(x),
        is_inverse_(transformation.shift().has_value()) {}

  SearchOutcome run() {
    const FewMethod method = plan_.strategy.method;
    const bool is_as_posed = !is_inverse_ && plan_.known.cols == 0;
    if (method != FewMethod::Direct || !is_as_posed) {
      monitor().phase(pencil_.b || is_inverse_ ? "factor" : "init-vectors", [&] {
        op_ = &transformation_.op();
        if (is_as_posed && pencil_.a.largest < 1) return;
        op_ = &confined_.emplace(pencil_, *op_, plan_.known);
        if (!is_inverse_) confined_->park(transformation_.end());
      });
    }
    const int exponent = confined_ ? confined_->exponent() : 0;
    const KrylovOutcome found = method == FewMethod::Direct ? solve_densely() : iterate(exponent);
    if (is_as_posed) pencil_.note_norm(std::ldexp(found.norm, op_ ? exponent : 0));
    if (is_inverse_ && method != FewMethod::Lanczos) monitor().phase("residuals", [&] { step(); });

    outcome_.is_complete = found.is_complete;
    outcome_.iterations = found.restarts;
    if (plan_.known.cols + x_.cols == pencil_.order()) {
      outcome_.beyond = -kInfinity;
    } else if (found.is_complete) {
      const double least = is_inverse_ ? kEpsilon<T> * kEpsilon<T> * found.norm : -kInfinity;
      outcome_.beyond = std::ldexp(std::max(found.beyond + blur(found), least), exponent);
    }
    return outcome_;
  }

 private:
  [[nodiscard]] Monitor& monitor() const { return pencil_.context().monitor; }

  /// Lanczos on an inverse takes values of different size in different rounds, and the filter
  /// locks them. The dense solver sees all at once.
  [[nodiscard]] double blur(const KrylovOutcome& found) const {
    if (plan_.strategy.method == FewMethod::Direct)
      return (8 + std::sqrt(static_cast<double>(pencil_.order())) / 2) * kEpsilon<T> * found.norm;
    const bool is_by_rounds = is_inverse_ && plan_.strategy.method == FewMethod::Lanczos;
    return kRitzRoundings * kEpsilon<T> * (is_by_rounds ? std::abs(found.beyond) : found.norm);
  }

  /// An inverse damps the stiffest modes so much that it cannot see what is left of them in a
  /// vector. One more product clears them out.
  void step() {
    const Block<T> y = pencil_.space.allocate(x_.cols);
    op_->apply(x_, y.view);
    scale_columns_to_unit(pencil_.context(), y.view);
    pencil_.space.copy(y.view, x_);
  }

  KrylovOutcome iterate(int exponent) {
    const Strategy& strategy = plan_.strategy;
    const bool is_filtered = strategy.method == FewMethod::Chebyshev;
    KrylovSettings settings{
        .count = x_.cols,
        .end = transformation_.end(),
        .basis_size = is_filtered ? strategy.chebyshev_block : strategy.largest_basis,
        .first_basis_size = strategy.lanczos_basis,
        .tolerance = transformation_.tolerance(plan_.tol, plan_.scale).over_power_of_two(exponent),
        .max_restarts = plan_.max_iterations.value_or(
            is_filtered ? kMostFilterPasses : default_restarts(pencil_.order())),
        .max_seconds = plan_.patience};
    const auto vectors =
        static_cast<double>((is_filtered ? 4 : 1) * settings.basis_size + 3 * x_.cols);
    require_memory(vectors * static_cast<double>(pencil_.order()) * sizeof(T) +
                       32 * std::pow(settings.basis_size, 2),
                   "a basis of " + std::to_string(settings.basis_size) + " vectors");
    if (!is_filtered) {
      // A definite inverse is Hermitian to rounding, and the polish removes what that leaves.
      const double range = plan_.tol / kEpsilon<T> * (settings.end == End::Largest ? 8 : 0.5);
      if (is_inverse_) settings.trusted_range = std::clamp(range, 20.0, 1e6);
      return run_lanczos<T>({pencil_.space, *op_, x_, plan_.start, is_inverse_}, settings);
    }
    const double step_seconds = op_->filter_seconds(settings.basis_size);
    const double most_steps = kMostProductsPerRow * static_cast<double>(pencil_.order()) /
                              static_cast<double>(settings.basis_size);
    settings.max_seconds =
        step_seconds * std::min(most_steps, plan_.patience / (step_seconds + kFilterStepSeconds));
    const bool is_plain = op_ == pencil_.a.op.get();
    ChebyshevOutcome outcome = run_chebyshev<T>(
        {pencil_.space, *op_, is_plain && pencil_.is_stored, x_, plan_.start}, settings, !is_plain);
    outcome_.single_products = outcome.single_products;
    return outcome;
  }

  /// The pencil as it is, or (B H, B) for a transformed H.
  HermitianProblem<T> load(Index tile_size) {
    const Context& context = pencil_.context();
    pencil_.read_entries();
    Operand<T> a = pencil_.a;
    if (op_) a = {{std::shared_ptr<void>(), op_}};
    if (op_ && pencil_.b)
      a.op = std::make_shared<ProductOperator<T>>(*pencil_.b->op, *pencil_.operations, *op_);
    HermitianProblem<T> loaded{to_tiles(context, a, tile_size)};
    if (pencil_.b) loaded.b = to_tiles(context, *pencil_.b, tile_size);
    return loaded;
  }

  KrylovOutcome solve_densely() {
    const Context& context = pencil_.context();
    const Index n = pencil_.order();
    require_memory(direct_bytes(pencil_, x_.cols),
                   "the dense solver, at order " + std::to_string(n) + ",",
                   "use an iterative method");
    const Plan plan =
        make_plan<T>({n, x_.cols, pencil_.b.has_value()}, {.threads = context.team.size()});
    HermitianProblem<T> dense = monitor().phase("load", [&] { return load(plan.tile_size); });
    const End end = transformation_.end();
    const std::optional<double> centre = transformation_.centre();
    const Index first = end == End::Largest && !centre ? n - x_.cols : 0;
    Selection selection{.indices = {first, first + x_.cols}, .centre = centre};
    if (end == End::LargestMagnitude && !centre)
      selection = {.indices = selection.indices, .centre = 0, .is_farthest = true};
    const Spectrum<Real<T>> spectrum =
        solve_hermitian<T>(context.with_team(Team(plan.threads)), plan, std::move(dense), selection,
                           [&](Index /*count*/) { return x_; });
    const std::vector<Real<T>>& values = spectrum.values;
    KrylovOutcome outcome{
        {}, true, 0, std::max<double>(-values.front(), values.back()), -kInfinity};
    for (Index j = 0; j < n; ++j) {
      if (spectrum.selected.contains(j) && !spectrum.skipped.contains(j)) continue;
      outcome.beyond =
          std::max(outcome.beyond, centre ? -std::abs(values[j] - *centre) : merit(end, values[j]));
    }
    return outcome;
  }

  Pencil<T>& pencil_;
  Transformation<T>& transformation_;
  const SearchPlan<T>& plan_;
  MatrixView<T> x_;
  bool is_inverse_;
  /// Null if the dense solver takes the pencil itself.
  Operator<T>* op_ = nullptr;
  std::optional<ConfinedOperator<T>> confined_;
  SearchOutcome outcome_;
};

}  // namespace

template <Scalar T>
SearchOutcome search(Pencil<T>& pencil, Transformation<T>& transformation,
                     const SearchPlan<T>& plan, MatrixView<T> x) {
  return Search<T>(pencil, transformation, plan, x).run();
}

template <Scalar T>
void apply_confined(Pencil<T>& pencil, Transformation<T>& transformation, ConstMatrixView<T> known,
                    ConstMatrixView<T> x, MatrixView<T> y) {
  ConfinedOperator<T>(pencil, transformation.op(), known).apply(x, y);
  scale_columns_to_unit(pencil.context(), y);
}

template <Scalar T>
double direct_bytes(const Pencil<T>& pencil, Index count) {
  const Index n = pencil.order();
  return peak_bytes<T>({n, count, pencil.b.has_value()}) +
         (pencil.has_entries() ? 0 : std::pow(n, 2) * sizeof(T));
}

#define INSTANTIATE(T)                                                                \
  template SearchOutcome search(Pencil<T>&, Transformation<T>&, const SearchPlan<T>&, \
                                MatrixView<T>);                                       \
  template void apply_confined(Pencil<T>&, Transformation<T>&, ConstMatrixView<T>,    \
                               ConstMatrixView<T>, MatrixView<T>);                    \
  template double direct_bytes(const Pencil<T>&, Index);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
