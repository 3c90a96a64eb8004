#include "iterative/bidiagonalization.hpp"

#include "blas/blas.hpp"
#include "dense/full_to_bidiagonal.hpp"
#include "iterative/composed.hpp"
#include "iterative/spectrum_sample.hpp"
#include "operators/rates.hpp"

namespace eigenkit {
namespace {

/// From this ratio of the sides on, the short vectors are kept orthonormal. That costs little, and
/// the long ones then lose orthogonality only as B is ill-conditioned (Simon and Zha, 2000).
constexpr Index kOneSidedRatio = 4;

template <Scalar T>
Reorthogonalization choose(const BidiagonalizationSettings& details, Index basis_size,
                           bool is_cheap) {
  const auto size = static_cast<double>(basis_size);
  return {details.delta.value_or(is_cheap ? 0 : std::sqrt(kEpsilon<T> / size)),
          details.eta.value_or(std::pow(kEpsilon<T>, 0.75) / std::sqrt(size)), details.is_classical,
          details.is_local_extended};
}

template <Scalar T>
class BidiagonalizationProcess final : public KrylovProcess {
 public:
  BidiagonalizationProcess(const BidiagonalizationInput<T>& input, const KrylovSettings& settings,
                           const BidiagonalizationSettings& details)
      : op_(input.op),
        settings_(settings),
        start_(input.start),
        left_(input.left, settings.capacity(op_.cols()),
              choose<T>(details, settings.basis_size, false)),
        right_(input.right, settings.capacity(op_.cols()),
               choose<T>(details, settings.basis_size, op_.rows() >= kOneSidedRatio * op_.cols())),
        assumed_norm_(details.norm) {}

  void copy_out(const BidiagonalizationInput<T>& input) const {
    input.left.copy(left_.vectors().leading(input.u.cols), input.u);
    input.right.copy(right_.vectors().leading(input.v.cols), input.v);
  }

  [[nodiscard]] Index dimension() const override { return op_.cols(); }
  [[nodiscard]] double norm() const override { return norm_; }

  [[nodiscard]] double step_seconds() const override {
    return 2 * op_.seconds(1) + rates::gram_schmidt<T>(op_.rows(), 1) +
           rates::gram_schmidt<T>(op_.cols(), b_.order());
  }
  [[nodiscard]] double estimate_seconds() const override {
    return rates::small_eigenproblem(2 * b_.order()) / 2;
  }

  bool begin(Index locked) override {
    left_.begin(locked);
    right_.begin(locked);
    b_ = Bidiagonal<double>();
    const ConstMatrixView<T> start = std::exchange(start_, {});
    start.cols > 0 ? right_.space().copy(start, right_.at(0))
                   : right_.space().randomize(right_.at(0));
    right_.admit({}, 0);
    return start.cols == 0;
  }

  void extend() override {
    std::vector<double>& alpha = b_.diagonal;
    std::vector<double>& beta = b_.above;
    const Index j = b_.order();
    // The overlaps μᵢ = uᵢᴴ uⱼ and νᵢ = vᵢᴴ vⱼ of the newest vectors obey the recurrences too.
    const std::vector<double>& mu = left_.overlaps();
    const std::vector<double>& nu = right_.overlaps();

    // αⱼ uⱼ = A vⱼ − βⱼ₋₁ uⱼ₋₁
    op_.apply(right_.at(j), left_.at(j));
    if (j > 0) left_.space().add(-beta[j - 1], left_.at(j - 1), left_.at(j));
    std::vector<double> next(j);
    for (Index i = 0; i < j; ++i)
      next[i] = alpha[i] * nu[i] + (beta[i] * nu[i + 1] - beta[j - 1] * mu[i]);
    alpha.push_back(left_.admit(std::move(next), std::max(norm_, assumed_norm_)));
    norm_ = std::max(norm_, std::hypot(alpha[j], j > 0 ? beta[j - 1] : 0));

    // βⱼ vⱼ₊₁ = Aᴴ uⱼ − αⱼ vⱼ
    op_.apply(left_.at(j), right_.at(j + 1), Op::Adjoint);
    right_.space().add(-alpha[j], right_.at(j), right_.at(j + 1));
    next = std::vector<double>(j + 1);
    for (Index i = 0; i <= j; ++i)
      next[i] = (alpha[i] * mu[i] - alpha[j] * nu[i]) + (i > 0 ? beta[i - 1] * mu[i - 1] : 0);
    beta.push_back(right_.admit(std::move(next), std::max(norm_, assumed_norm_)));
    norm_ = std::max(norm_, std::hypot(alpha[j], beta[j]));
  }

  std::vector<RitzEstimate> estimate(Index count) override {
    const Index m = b_.order();
    const bool is_smallest = settings_.end == End::Smallest;
    p_ = Buffer<double>(m, is_smallest ? m : count);
    q_ = Buffer<double>(m, p_.view().cols);
    values_ = decompose_bidiagonal(context(), b_, p_.view(), q_.view());
    norm_ = std::max(norm_, values_.front());
    if (is_smallest) std::ranges::reverse(values_);
    for (Index j = 0; is_smallest && j < m / 2; ++j) {
      for (const auto* side : {&p_, &q_})
        std::swap_ranges(side->column(j), side->column(j + 1), side->column(m - 1 - j));
    }
    std::vector<RitzEstimate> estimates;
    for (Index j = 0; j < count; ++j)
      estimates.push_back({values_[j], lacks_left_vector(j) ? values_[j] : std::abs(coupling(j))});
    return estimates;
  }

  void restart(Index count) override {
    // Reflectors make [couplings Σ] bidiagonal. Read backwards, that is the new B and its β.
    const Index k = count;
    const auto arrow = Buffer<double>::zeros(k + 1, k + 1);
    for (Index j = 0; j < k; ++j) {
      arrow.view()(j, 0) = coupling(j);
      arrow.view()(j, j + 1) = values_[j];
    }
    Monitor monitor(&context().monitor);
    const Context inner{context().kernel_set, Team{}, monitor};
    const BidiagonalReduction<double> reduction(inner, arrow.view());
    const auto of_p = Buffer<double>::zeros(k + 1, k);
    const auto of_q = Buffer<double>::zeros(k + 1, k);
    for (Index j = 0; j < k; ++j) of_p.view()(k - 1 - j, j) = of_q.view()(k - j, j) = 1;
    reduction.apply_left(inner, of_p.view());
    reduction.apply_right(inner, of_q.view());

    const Buffer<double> c(b_.order(), k);
    blas::multiply(Op::None, p_.view().leading(k), of_p.view().row_range({0, k}), c.view());
    left_.rotate(c.view());
    blas::multiply(Op::None, q_.view().leading(k), of_q.view().row_range({1, k + 1}), c.view());
    right_.rotate_and_carry(c.view());
    b_.diagonal.assign(reduction.b().above.rbegin() + 1, reduction.b().above.rend());
    b_.above.assign(reduction.b().diagonal.rbegin() + 1, reduction.b().diagonal.rend());
  }

  void extract(Index count) override {
    left_.rotate(p_.view().leading(count));
    right_.rotate(q_.view().leading(count));
    for (Index j = 0; j < count; ++j) {
      if (lacks_left_vector(j)) left_.space().scale(0, left_.at(j));
    }
  }

  void reorder(const std::vector<Index>& order) override {
    left_.space().permute(left_.vectors(), order);
    right_.space().permute(right_.vectors(), order);
  }

  /// The probe only has to tell values apart, so it may square them, unless they are tiny.
  bool is_rest_within(Interval expected, Index deflated, Index most_steps) override {
    const bool is_smallest = settings_.end == End::Smallest;
    const double limit = is_smallest ? expected.low : expected.high;
    if (limit <= 30 * std::sqrt(kEpsilon<T>) * norm_) return false;
    (is_smallest ? expected.low : expected.high) = limit * limit;
    AdjointOperator<T> adjoint(op_);
    ProductOperator<T> normal(adjoint, left_.space().operations(), op_);
    const SamplePlan plan{.expected = expected, .most_steps = most_steps};
    return sample_spectrum<T>(right_.space(), normal, plan, right_.vectors().leading(deflated))
               .verdict == Verdict::Inside;
  }

 private:
  [[nodiscard]] const Context& context() const { return right_.space().context(); }
  [[nodiscard]] double coupling(Index j) const {
    return b_.above.back() * p_.view()(b_.order() - 1, j);
  }

  /// The u of a zero value lies outside the range of A, where the recurrence cannot reach it.
  [[nodiscard]] bool lacks_left_vector(Index j) const {
    const double zero = settings_.tolerance.at(0, norm_);
    return settings_.end == End::Smallest && values_[j] <= zero && std::abs(coupling(j)) > zero;
  }

  Operator<T>& op_;
  const KrylovSettings& settings_;
  ConstMatrixView<T> start_;
  SemiOrthogonalBasis<T> left_;
  SemiOrthogonalBasis<T> right_;
  /// Its last entry above the diagonal is β.
  Bidiagonal<double> b_;
  /// B = P Σ Qᵀ at the last estimate, the best first.
  std::vector<double> values_;
  Buffer<double> p_;
  Buffer<double> q_;
  double assumed_norm_;
  double norm_ = 0;
};

}  // namespace

template <Scalar T>
KrylovOutcome run_bidiagonalization(const BidiagonalizationInput<T>& input,
                                    const KrylovSettings& settings,
                                    const BidiagonalizationSettings& details) {
  BidiagonalizationProcess<T> process(input, settings, details);
  KrylovOutcome outcome = run_krylov(process, settings, input.right.context().monitor);
  process.copy_out(input);
  return outcome;
}

#define INSTANTIATE(T)                          \
  template KrylovOutcome run_bidiagonalization( \
      const BidiagonalizationInput<T>&, const KrylovSettings&, const BidiagonalizationSettings&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
