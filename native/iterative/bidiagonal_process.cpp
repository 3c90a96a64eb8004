#include "iterative/bidiagonal_process.hpp"

#include "blas/blas.hpp"
#include "dense/full_to_bidiagonal.hpp"
#include "iterative/composed.hpp"
#include "iterative/spectrum_sample.hpp"
#include "operators/rates.hpp"

namespace eigenkit {

template <Scalar T>
BidiagonalProcess<T>::BidiagonalProcess(const BidiagonalizationInput<T>& input,
                                        const KrylovSettings& settings,
                                        Reorthogonalization of_right)
    : op_(input.op),
      left_space_(input.left),
      right_(input.right, settings.capacity(op_.cols()), of_right),
      settings_(settings),
      start_(input.start),
      may_be_level_(settings.end == End::Largest) {}

template <Scalar T>
double BidiagonalProcess<T>::step_seconds() const {
  return 2 * op_.seconds(1) + rates::gram_schmidt<T>(op_.cols(), b_.order());
}

template <Scalar T>
double BidiagonalProcess<T>::estimate_seconds() const {
  return rates::small_eigenproblem(b_.order()) * (may_be_level_ ? 0.7 : 2);
}

template <Scalar T>
bool BidiagonalProcess<T>::begin(Index locked) {
  right_.begin(locked);
  b_ = Bidiagonal<double>();
  const ConstMatrixView<T> start = std::exchange(start_, {});
  start.cols > 0 ? right_.space().copy(start, right_.at(0))
                 : right_.space().randomize(right_.at(0));
  right_.admit({}, 0);
  return start.cols == 0;
}

template <Scalar T>
bool BidiagonalProcess<T>::lacks_left_vector(Index j) const {
  const double zero = settings_.tolerance.at(0, norm_);
  return settings_.end == End::Smallest && values_[j] <= zero && std::abs(coupling(j)) > zero;
}

template <Scalar T>
std::vector<RitzEstimate> BidiagonalProcess<T>::estimate(Index count) {
  const Index m = b_.order();
  const bool is_smallest = settings_.end == End::Smallest;
  p_ = Buffer<double>(m, is_smallest ? m : count);
  q_ = Buffer<double>(m, p_.view().cols);

  auto level =
      may_be_level_ ? decompose_if_level(context(), b_, p_.view(), q_.view()) : std::nullopt;
  values_ = level ? std::move(*level) : decompose_bidiagonal(context(), b_, p_.view(), q_.view());
  may_be_level_ =
      !is_smallest && kLevelRatio * values_[std::min(count, settings_.count) - 1] > values_.front();
  norm_ = std::max(norm_, values_.front());
  if (is_smallest) std::ranges::reverse(values_);
  for (Index j = 0; is_smallest && j < m / 2; ++j) {
    for (const auto* side : {&p_, &q_})
      std::swap_ranges(side->column(j), side->column(j + 1), side->column(m - 1 - j));
  }
  std::vector<RitzEstimate> estimates(count);
  for (Index j = 0; j < count; ++j)
    estimates[j] = {values_[j], lacks_left_vector(j) ? values_[j] : std::abs(coupling(j))};
  return estimates;
}

template <Scalar T>
Buffer<double> BidiagonalProcess<T>::restart_right(Index count) {
  // Reflectors make [couplings Σ] bidiagonal. Read backwards, that is the new B and its β.
  const Index k = count;
  const auto arrow = Buffer<double>::zeros(k + 1, k + 1);
  for (Index j = 0; j < k; ++j) {
    arrow.view()(j, 0) = coupling(j);
    arrow.view()(j, j + 1) = values_[j];
  }
  Monitor monitor(&context().monitor);
  const Context inner{context().kernel_set, context().team, monitor};
  const BidiagonalReduction<double> reduction(inner, arrow.view());
  auto of_p = Buffer<double>::zeros(k + 1, k);
  const auto of_q = Buffer<double>::zeros(k + 1, k);
  for (Index j = 0; j < k; ++j) of_p.view()(k - 1 - j, j) = of_q.view()(k - j, j) = 1;
  reduction.apply_left(inner, of_p.view());
  reduction.apply_right(inner, of_q.view());

  const Buffer<double> c(b_.order(), k);
  blas::multiply(Op::None, q_.view().leading(k), of_q.view().row_range({1, k + 1}), c.view());
  right_.rotate_and_carry(c.view());
  b_.diagonal.assign(reduction.b().above.rbegin() + 1, reduction.b().above.rend());
  b_.above.assign(reduction.b().diagonal.rbegin() + 1, reduction.b().diagonal.rend());
  return of_p;
}

/// The probe only has to tell values apart, so it may square them, unless they are tiny.
template <Scalar T>
bool BidiagonalProcess<T>::is_rest_within(Interval expected, Index deflated, Index most_steps) {
  double& limit = settings_.end == End::Smallest ? expected.low : expected.high;
  if (limit <= 30 * std::sqrt(kEpsilon<T>) * norm_) return false;
  limit *= limit;
  NormalOperator<T> normal(op_, left_space_.operations());
  const SamplePlan plan{.expected = expected, .most_steps = most_steps};
  return sample_spectrum<T>(right_.space(), normal, plan, right_.vectors().leading(deflated))
             .verdict == Verdict::Inside;
}

#define INSTANTIATE(T) template class BidiagonalProcess<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
