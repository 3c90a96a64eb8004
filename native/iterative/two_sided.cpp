#include "blas/blas.hpp"
#include "iterative/bidiagonal_process.hpp"

namespace eigenkit {
namespace {

template <Scalar T>
Reorthogonalization choose(const TwoSidedSettings& details, Index basis_size) {
  const auto size = static_cast<double>(basis_size);
  return {details.delta.value_or(std::sqrt(kEpsilon<T> / size)),
          details.eta.value_or(std::pow(kEpsilon<T>, 0.75) / std::sqrt(size)), details.is_classical,
          details.is_local_extended};
}

template <Scalar T>
class TwoSidedProcess final : public BidiagonalProcess<T> {
  using Base = BidiagonalProcess<T>;
  using Base::b_, Base::norm_, Base::op_, Base::p_, Base::q_, Base::right_;

 public:
  TwoSidedProcess(const BidiagonalizationInput<T>& input, const KrylovSettings& settings,
                  const TwoSidedSettings& details)
      : Base(input, settings, choose<T>(details, settings.basis_size)),
        left_(input.left, settings.capacity(op_.cols()), choose<T>(details, settings.basis_size)),
        assumed_norm_(details.norm) {}

  void write_vectors(MatrixView<T> u, MatrixView<T> v) const {
    left_.space().copy(left_.vectors().leading(u.cols), u);
    right_.space().copy(right_.vectors().leading(v.cols), v);
  }

  bool begin(Index locked) override {
    left_.begin(locked);
    return Base::begin(locked);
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

  void restart(Index count) override {
    const Buffer<double> c(b_.order(), count);
    const Buffer<double> of_p = this->restart_right(count);
    blas::multiply(Op::None, p_.view().leading(count), of_p.view().row_range({0, count}), c.view());
    left_.rotate(c.view());
  }

  void extract(Index count) override {
    left_.rotate(p_.view().leading(count));
    right_.rotate(q_.view().leading(count));
    for (Index j = 0; j < count; ++j) {
      if (this->lacks_left_vector(j)) left_.space().scale(0, left_.at(j));
    }
  }

  void reorder(const std::vector<Index>& order) override {
    left_.space().permute(left_.vectors(), order);
    right_.space().permute(right_.vectors(), order);
  }

 private:
  SemiOrthogonalBasis<T> left_;
  double assumed_norm_;
};

}  // namespace

template <Scalar T>
KrylovOutcome run_two_sided(const BidiagonalizationInput<T>& input, const KrylovSettings& settings,
                            const TwoSidedSettings& details) {
  TwoSidedProcess<T> process(input, settings, details);
  KrylovOutcome outcome = run_krylov(process, settings, input.right.context().monitor);
  process.write_vectors(input.u, input.v);
  return outcome;
}

#define INSTANTIATE(T)                                                                          \
  template KrylovOutcome run_two_sided(const BidiagonalizationInput<T>&, const KrylovSettings&, \
                                       const TwoSidedSettings&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
