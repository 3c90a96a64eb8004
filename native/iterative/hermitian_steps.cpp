#include "iterative/chase_steps.hpp"
#include "iterative/filter.hpp"

namespace eigenkit {
namespace {

/// H, but with the eigenvalues of the orthonormal `locked` vectors moved to `parking`.
template <Scalar T>
class DeflatedOperator final : public Operator<T> {
 public:
  DeflatedOperator(Space<T>& space, Operator<T>& h, ConstMatrixView<T> locked, double parking)
      : Operator<T>(h.rows(), h.cols()), space_(space), h_(h), locked_(locked), parking_(parking) {}

  [[nodiscard]] double seconds(Index columns) const override { return h_.seconds(columns); }

 private:
  void multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) override {
    h_.apply(x, y);
    space_.add(-parking_, x, y);
    space_.project(locked_, y);
    space_.add(parking_, x, y);
  }

  Space<T>& space_;
  Operator<T>& h_;
  ConstMatrixView<T> locked_;
  double parking_;
};

template <Scalar T>
class HermitianSteps final : public BlockSteps<T> {
  using BlockSteps<T>::space;
  using BlockSteps<T>::op;
  using BlockSteps<T>::x;
  using BlockSteps<T>::residuals_;

 public:
  HermitianSteps(const ChaseInput<T>& input, double sign) : BlockSteps<T>(input), sign_(sign) {}

  SpectrumSample lanczos(const SamplePlan& plan, Index columns, bool is_single) override {
    const MatrixView<T> deflated = x.leading(columns);
    SamplePlan for_h = plan;
    for_h.expected = of_h(plan.expected);
    SpectrumSample sample =
        is_single ? sample_in_single(for_h, deflated) : sample_spectrum(space, op, for_h, deflated);
    if (sign_ < 0) sample.negate();
    return sample;
  }

  void filter(const FilterPass& pass, const RitzPairs& pairs) override {
    const Range active = pairs.active();
    std::vector<double> thetas(pairs.values.begin() + active.begin, pairs.values.end());
    for (double& theta : thetas) theta *= sign_;
    const FilterInput<T> input{of_h(pass.damped), x.columns(active),
                               residuals_.view.columns(active), thetas, pass.degrees};
    if (pass.is_single) return apply_filter(space, this->single_op(), input);
    if (!pass.deflates) return apply_filter(space, op, input);
    DeflatedOperator<T> deflated(space, op, x.leading(pairs.locked), input.damped.centre());
    space.project(x.leading(pairs.locked), input.r);
    apply_filter<T, T>(space, deflated, input);
  }

  QrForm orthonormalize(Index locked) override {
    return this->monitor().phase(
        "qr", [&] { return eigenkit::orthonormalize(space, x, locked, this->qr); });
  }

  void rayleigh_ritz(RitzPairs& pairs) override {
    const MatrixView<T> q = x.columns(pairs.active());
    const MatrixView<T> hq = residuals_.view.columns(pairs.active());
    op.apply(q, hq);
    std::ranges::copy(space.rayleigh_ritz(q, hq, sign_), pairs.values.begin() + pairs.locked);
  }

  void residuals(RitzPairs& pairs) override { this->subtract_values(pairs, sign_); }

 private:
  [[nodiscard]] Interval of_h(Interval interval) const {
    return sign_ > 0 ? interval : Interval{-interval.high, -interval.low};
  }

  SpectrumSample sample_in_single(const SamplePlan& plan, ConstMatrixView<T> deflated) {
    Space<Single<T>> rounded(space.context(), space.operations().single(), space.next_seed());
    const Block<Single<T>> block = rounded.allocate(deflated.cols);
    space.operations().narrow(1, deflated, block.view);
    return sample_spectrum(rounded, this->single_op(), plan, block.view);
  }

  double sign_;
};

}  // namespace

template <Scalar T>
std::unique_ptr<ChaseSteps> make_hermitian_steps(const ChaseInput<T>& input, double sign) {
  return std::make_unique<HermitianSteps<T>>(input, sign);
}

#define INSTANTIATE(T) \
  template std::unique_ptr<ChaseSteps> make_hermitian_steps(const ChaseInput<T>&, double);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
