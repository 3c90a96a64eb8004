// The eigenvalues of H are real and come in pairs ±λ, with eigenvectors x and K x = (conj x₂; conj
// x₁). Only the x are filtered, by a polynomial in H²; the search space is that of both. H is
// Hermitian in the metric M = S H, so the projected problem is QᴴS Q z = (1/θ) QᴴM Q z.
#include "core/error.hpp"
#include "dense/projected.hpp"
#include "iterative/chase_steps.hpp"
#include "iterative/composed.hpp"
#include "iterative/filter.hpp"

namespace eigenkit {
namespace {

constexpr const char* kMetricName = "S h, which is h with its lower half negated,";

/// The wanted vectors lie mostly in the upper half, and so should a random start.
constexpr double kLowerHalfOfStart = 1e-3;

[[noreturn]] void refuse_indefinite() {
  throw Error(
      ErrorCode::NotPositiveDefinite,
      std::string(kMetricName) + " is not positive definite, so the spectrum need not be real");
}

/// H and H², from M.
template <Scalar T>
struct Powers {
  Powers(BlockOperations<T>& operations, Operator<T>& m)
      : first(operations, m), second(m.flipped_square()) {
    if (!second) second = std::make_unique<ProductOperator<T>>(first, operations, first);
  }

  FlippedOperator<T> first;
  std::unique_ptr<Operator<T>> second;
};

template <Scalar T>
class PseudoHermitianSteps final : public BlockSteps<T> {
  using BlockSteps<T>::space;
  using BlockSteps<T>::op;
  using BlockSteps<T>::x;
  using BlockSteps<T>::residuals_;

 public:
  explicit PseudoHermitianSteps(const ChaseInput<T>& input)
      : BlockSteps<T>(input),
        operations_(space.operations()),
        h_(operations_, op),
        basis_(space.allocate(2 * x.cols)),
        products_(space.allocate(2 * x.cols)) {}

  [[nodiscard]] ChaseTraits traits() const override {
    ChaseTraits traits = BlockSteps<T>::traits();
    traits.is_squared = true;
    return traits;
  }

  Index initialize_vectors(bool uses_start) override {
    const Index given = BlockSteps<T>::initialize_vectors(uses_start);
    operations_.scale_lower_half(kLowerHalfOfStart, x.columns_from(given));
    return given;
  }

  /// The metric is too sensitive to rounding for single precision to be of use here.
  SpectrumSample lanczos(const SamplePlan& plan, Index columns, bool /*is_single*/) override {
    if (plan.steps > 0 && sample_spectrum(space, op, {plan.steps}).nodes.front().value <= 0)
      refuse_indefinite();
    Space<T> weighted(space.context(), operations_, space.next_seed(), {&op, kMetricName});
    const MatrixView<T> deflated = basis_.view.leading(2 * columns);
    if (deflated.cols > 0) {
      add_partners(x.leading(columns), deflated);
      eigenkit::orthonormalize(weighted, deflated);
    }
    return sample_spectrum<T>(weighted, *h_.second, plan, deflated);
  }

  void filter(const FilterPass& pass, const RitzPairs& pairs) override {
    const Range active = pairs.active();
    const MatrixView<T> r = products_.view.leading(active.size());
    square_residuals(pairs, r);
    std::vector<double> squares;
    for (Index j = active.begin; j < active.end; ++j) {
      const double theta = pairs.values[j];
      squares.push_back(theta * theta);
      if (!pass.separates_signs) continue;
      // x ← (H + θ) x / 2θ, whose residual is that of H² over 2θ.
      space.add(0.5 / theta, residuals_.view.at(j), x.at(j));
      operations_.mix(0.5 / theta, r.at(j - active.begin), 0, residuals_.view.at(j));
    }
    if (pass.separates_signs) square_residuals(pairs, r);
    const FilterInput<T> input{pass.damped, x.columns(active), r, squares, pass.degrees};
    if (!pass.is_single) return apply_filter<T, T>(space, *h_.second, input);
    Powers<Single<T>> rounded(operations_.single(), this->single_op());
    apply_filter<T, Single<T>>(space, *rounded.second, input);
  }

  /// Right eigenvectors are S-orthogonal, so the active space is kept orthogonal to S times the
  /// locked.
  QrForm orthonormalize(Index locked) override {
    const MatrixView<T> guard = basis_.view.leading(2 * locked);
    this->monitor().phase("partners", [&] {
      const MatrixView<T> pairs = products_.view.leading(guard.cols);
      add_partners(x.leading(locked), pairs);
      space.copy(pairs, guard);
      operations_.scale_lower_half(-1, guard);
      if (locked > 0) remove_obliquely(pairs, guard, x.columns_from(locked));
      add_partners(x.columns_from(locked), basis_.view.columns_from(guard.cols));
    });
    return this->monitor().phase("qr", [&] {
      eigenkit::orthonormalize(space, guard, 0, this->qr);
      return eigenkit::orthonormalize(space, basis_.view, guard.cols, this->qr);
    });
  }

  void rayleigh_ritz(RitzPairs& pairs) override {
    const Index k = pairs.active().size();
    const MatrixView<T> q = basis_.view.columns_from(2 * pairs.locked);
    const MatrixView<T> w = products_.view.leading(2 * k);
    const Buffer<T> of_s(2 * k, 2 * k);
    const Buffer<T> of_m(2 * k, 2 * k);
    space.copy(q, w);
    operations_.scale_lower_half(-1, w);
    space.overlap(q, w, of_s.view());
    op.apply(q, w);
    space.overlap(q, w, of_m.view());
    operations_.scale_lower_half(-1, w);  // w = H Q

    const std::vector<double> reciprocals = solve_projected(of_s.view(), of_m.view());
    const MatrixView<T> z = of_m.view().leading(k);
    for (Index j = 0; j < k; ++j) {
      const Index from = 2 * k - 1 - j;
      pairs.values[pairs.locked + j] =
          1 / std::max<double>(reciprocals[from], reciprocals.back() * kEpsilon<T>);
      const T* const column = of_s.column(from);
      const Kernels<T>& kernels = space.context().template kernels<T>();
      kernels.scale(z.rows, 1 / std::sqrt(std::real(kernels.dot(z.rows, column, column))), column,
                    z.column(j));
    }
    operations_.combine(q, z, x.columns(pairs.active()), Accumulate::Assign);
    operations_.combine(w, z, residuals_.view.columns(pairs.active()), Accumulate::Assign);
  }

  void residuals(RitzPairs& pairs) override { this->subtract_values(pairs, 1); }

 private:
  /// H² x − θ² x = H r + θ r, for the active pairs.
  void square_residuals(const RitzPairs& pairs, MatrixView<T> squared) {
    const MatrixView<T> r = residuals_.view.columns(pairs.active());
    h_.first.apply(r, squared);
    for (Index j = 0; j < r.cols; ++j)
      space.add(pairs.values[pairs.locked + j], r.at(j), squared.at(j));
  }

  /// both = [from, K from].
  void add_partners(ConstMatrixView<T> from, MatrixView<T> both) {
    space.copy(from, both.leading(from.cols));
    operations_.form_partners(from, both.columns_from(from.cols));
  }

  /// Takes out of `active` the eigenvectors `right`, which the filter has magnified. An orthogonal
  /// projection against their left vectors would turn them into other directions instead.
  void remove_obliquely(ConstMatrixView<T> right, ConstMatrixView<T> left, MatrixView<T> active) {
    const std::vector<double> pairings = space.dots(left, right);
    const Buffer<T> c(right.cols, active.cols);
    for (int pass = 0; pass < 2; ++pass) {
      space.overlap(left, active, c.view());
      for (Index j = 0; j < active.cols; ++j) {
        for (Index i = 0; i < right.cols; ++i) c.column(j)[i] /= static_cast<Real<T>>(pairings[i]);
      }
      operations_.combine(right, c.view(), active, Accumulate::Subtract);
    }
  }

  std::vector<double> solve_projected(MatrixView<T> of_s, MatrixView<T> of_m) {
    try {
      return diagonalize<T>(space.context(), of_s, of_m);
    } catch (const Error& error) {
      if (error.code() == ErrorCode::NotPositiveDefinite) refuse_indefinite();
      throw;
    }
  }

  BlockOperations<T>& operations_;
  Powers<T> h_;
  Block<T> basis_;
  Block<T> products_;
};

}  // namespace

template <Scalar T>
std::unique_ptr<ChaseSteps> make_pseudo_hermitian_steps(const ChaseInput<T>& input) {
  return std::make_unique<PseudoHermitianSteps<T>>(input);
}

#define INSTANTIATE(T) \
  template std::unique_ptr<ChaseSteps> make_pseudo_hermitian_steps(const ChaseInput<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
