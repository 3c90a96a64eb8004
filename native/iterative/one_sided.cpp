// With V orthonormal, B is that of a matrix within ε‖A‖ of A, however much orthogonality U loses
// (Simon and Zha, 2000; Barlow, 2013). So only the newest u is kept. The left singular vectors are
// then A V made orthonormal in descending order: that removes from each the rounding errors that
// lie along the larger ones, and what remains, Aᴴ magnifies by less than its own σ.
#include "iterative/bidiagonal_process.hpp"
#include "iterative/composed.hpp"
#include "iterative/orthonormalize.hpp"

namespace eigenkit {
namespace {

/// Within this ratio of the largest, the vectors A v / σ of one round are orthonormal as they
/// stand.
constexpr double kHarmlessRatio = 3;

template <Scalar T>
class OneSidedProcess final : public BidiagonalProcess<T> {
  using Base = BidiagonalProcess<T>;
  using Base::b_, Base::left_space_, Base::norm_, Base::op_, Base::q_, Base::right_, Base::values_;

 public:
  OneSidedProcess(const BidiagonalizationInput<T>& input, const KrylovSettings& settings)
      : Base(input, settings, {}), w_(input.left.allocate(2)) {}

  bool begin(Index locked) override {
    ++rounds_;
    carried_ = 0;
    left_space_.scale(0, w_.view.at(0));
    return Base::begin(locked);
  }

  void extend() override {
    const Index j = b_.order();
    const MatrixView<T> next = right_.at(j + 1);
    // w = αⱼ uⱼ = A vⱼ − βⱼ₋₁ uⱼ₋₁, and then βⱼ vⱼ₊₁ = Aᴴ uⱼ − αⱼ vⱼ.
    apply_there_and_back(op_, left_space_.operations(), right_.at(j), -carried_, w_.view, next);
    double alpha = left_space_.norm(w_.view.at(0));
    if (alpha <= kEpsilon<T> * norm_) alpha = 0;
    const double to_unit = alpha > 0 ? 1 / alpha : 0;
    right_.space().operations().mix(-alpha, right_.at(j), to_unit, next);
    norm_ = std::max(norm_, alpha);
    const double beta = right_.admit(std::vector<double>(j + 1), norm_);
    b_.diagonal.push_back(alpha);
    b_.above.push_back(beta);
    carried_ = beta * to_unit;
  }

  void restart(Index count) override {
    // What the next step takes off is Σ couplingᵢ uᵢ, where uᵢ = A vᵢ / σᵢ.
    const Index m = b_.order();
    const auto weights = Buffer<T>::zeros(m);
    for (Index j = 0; j < count && values_[j] > kEpsilon<T> * norm_; ++j) {
      const double factor = this->coupling(j) / values_[j];
      for (Index i = 0; i < m; ++i)
        weights.data()[i] += static_cast<Real<T>>(factor * q_.column(j)[i]);
    }
    const Block<T> sum = right_.space().allocate(1);
    right_.space().operations().combine(right_.span({0, m}), weights.view(), sum.view,
                                        Accumulate::Assign);
    op_.apply(sum.view, w_.view.at(0));
    this->restart_right(count);
    // The new last u is that sum over the new β, whatever sign the reflectors have given both.
    carried_ = 1;
  }

  void extract(Index count) override { right_.rotate(q_.view().leading(count)); }
  void reorder(const std::vector<Index>& order) override {
    right_.space().permute(right_.vectors(), order);
  }

  void write_vectors(const std::vector<double>& values, MatrixView<T> u, MatrixView<T> v) {
    right_.space().copy(right_.vectors().leading(v.cols), v);
    if (u.cols == 0) return;
    op_.apply(v, u);
    for (Index j = 0; j < u.cols; ++j)
      left_space_.scale(values[j] > kEpsilon<T> * norm_ ? 1 / values[j] : 0, u.at(j));
    if (rounds_ > 1 || kHarmlessRatio * values.back() <= norm_) orthonormalize(left_space_, u);
  }

 private:
  /// The newest left vector, not normalised, and a spare column.
  Block<T> w_;
  /// The multiple of it that the next step takes off.
  double carried_ = 0;
  Index rounds_ = 0;
};

}  // namespace

template <Scalar T>
KrylovOutcome run_one_sided(const BidiagonalizationInput<T>& input,
                            const KrylovSettings& settings) {
  Monitor& monitor = input.right.context().monitor;
  OneSidedProcess<T> process(input, settings);
  KrylovOutcome outcome = run_krylov(process, settings, monitor);
  monitor.phase("back-transform", [&] { process.write_vectors(outcome.values, input.u, input.v); });
  return outcome;
}

#define INSTANTIATE(T) \
  template KrylovOutcome run_one_sided(const BidiagonalizationInput<T>&, const KrylovSettings&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
