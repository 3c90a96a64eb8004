#include "iterative/pencil.hpp"

#include "core/machine.hpp"
#include "dense/normalize.hpp"
#include "dense/plan.hpp"
#include "dense/scaling.hpp"
#include "iterative/probes.hpp"
#include "iterative/spectrum_sample.hpp"
#include "operators/accurate_product.hpp"
#include "operators/entries.hpp"
#include "operators/host_operations.hpp"
#include "operators/scaled_operator.hpp"

namespace eigenkit {
namespace {

/// Enough for a norm to within a few per cent.
constexpr Index kNormSteps = 10;
/// Of a short sum, and of storing a value, in units of ε.
constexpr double kFewRoundings = 4;

/// Of A over a power of two near its largest entry, which `largest_unit` gives.
template <Scalar T>
SpectrumSample sample_at_unit_scale(Space<T>& euclidean, const Operand<T>& a) {
  const int exponent = scale_exponent(a.largest);
  if (exponent == 0) return sample_spectrum(euclidean, *a.op, {kNormSteps});
  ScaledOperator<T> unit(a.op, std::vector(a.op->rows(), std::ldexp(1.0, -exponent / 2)));
  return sample_spectrum(euclidean, unit, {kNormSteps});
}

/// The exponent that takes that sample to the caller's units.
template <Scalar T>
int largest_unit(const Operand<T>& a) {
  return a.exponent + scale_exponent(a.largest);
}

template <Scalar T>
double product_roundings(const Operand<T>& a) {
  Index longest = a.sparse ? 0 : a.op->rows();
  for (Index i = 0; a.sparse && i < a.op->rows(); ++i)
    longest = std::max(longest, a.sparse->pattern->row(i).size());
  return kFewRoundings + std::sqrt(static_cast<double>(longest)) / 4;
}

/// The norm of the vector of `entry(i)`, whose squares may lie outside the range.
template <class Entry>
double careful_norm(Index count, const Entry& entry) {
  const auto squares = [&](double factor) {
    double sum = 0;
    for (Index i = 0; i < count; ++i) sum += squared_magnitude(entry(i) * factor);
    return sum;
  };
  const double plain = squares(1);
  const double factor = plain < 0x1p-900 ? 0x1p600 : std::isinf(plain) ? 0x1p-600 : 1;
  return std::sqrt(factor == 1 ? plain : squares(factor)) / factor;
}

template <Scalar T>
double wide_square(T x) {
  return squared_magnitude(static_cast<Widened<T>>(x));
}

}  // namespace

template <Scalar T>
Pencil<T>::Pencil(const Context& context, Operand<T> first, std::optional<Operand<T>> second,
                  std::uint64_t seed)
    : a(std::move(first)),
      b(std::move(second)),
      is_stored(a.has_entries()),
      operations(make_host_operations<T>(context, a.op->rows())),
      euclidean(context, *operations, seed),
      space(context, *operations, euclidean.next_seed()),
      given_a_(a.op) {
  if (!a.has_entries()) require_adjoint(euclidean, euclidean, *a.op, Op::None, "a");
  if (b && !b->has_entries()) require_adjoint(euclidean, euclidean, *b->op, Op::None, "b");
  if (b) {
    // The norms are those of the caller's rows, so they are taken before these are scaled.
    const SpectrumSample of_a = sample_at_unit_scale(euclidean, a);
    const SpectrumSample of_b = sample_at_unit_scale(euclidean, *b);
    const auto [a_unit, b_unit] = std::pair(largest_unit(a), largest_unit(*b));
    rows_ = equilibrate(euclidean, a, &*b);
    a_norm_ = std::ldexp(of_a.norm(), a_unit - a.exponent);
    b_norm_ = std::ldexp(of_b.norm(), b_unit - b->exponent);
    if (rows_.row_units.empty() && a_norm_ > 0) cap_ = a_norm_ / b_norm_;
    space.set_metric({b->op.get(), "b"});
  } else {
    rows_ = equilibrate<T>(euclidean, a, nullptr);
  }
  if (b && !b->has_entries() && sample_at_unit_scale(euclidean, *b).nodes.front().value <= 0) {
    throw Error(ErrorCode::NotPositiveDefinite,
                "b is not positive definite: there is a vector x for which x'Bx is not positive");
  }
  roundings_ = {product_roundings(a), b ? product_roundings(*b) : kFewRoundings};
  softest_ = kInfinity;
  for (Index i = 0; i < order(); ++i) {
    softest_ = std::min(softest_, rows_.a_weights[i] / rows_.b_weight(i));
    stiffest_ = std::max(stiffest_, rows_.a_weights[i] / rows_.b_weight(i));
  }
}

template <Scalar T>
void Pencil<T>::note_norm(double norm) {
  if (!b && norm > a_norm_) cap_ = a_norm_ = norm;
}

template <Scalar T>
void Pencil<T>::estimate_norm() {
  if (a_norm_ > 0) return;
  note_norm(std::ldexp(sample_at_unit_scale(euclidean, a).norm(), scale_exponent(a.largest)));
}

template <Scalar T>
std::vector<double> Pencil<T>::row_sizes(double shift) const {
  std::vector<double> sizes(order());
  for (Index i = 0; i < order(); ++i) sizes[i] = a_weight(i) + std::abs(shift) * rows_.b_weight(i);
  return sizes;
}

template <Scalar T>
bool Pencil<T>::may_be_definite(double side, double shift) const {
  if (!has_entries()) return false;
  const std::vector<double> of_a = diagonal_of(context(), a);
  const std::vector<double> of_b = b ? diagonal_of(context(), *b) : std::vector(order(), 1.0);
  bool has_positive = false;
  for (Index i = 0; i < order(); ++i) {
    const double entry = side * (of_a[i] - shift * of_b[i]);
    if (entry < 0) return false;
    has_positive = has_positive || entry > 0;
  }
  return has_positive;
}

template <Scalar T>
std::optional<double> Pencil<T>::depth_if_dominant() const {
  if (!a.sparse) return std::nullopt;
  const auto unit = [&](Index i) { return rows_.row_units.empty() ? 1 : rows_.row_units[i]; };
  std::vector<double> lacks(order());
  a.sparse->for_each_entry(context().monitor, [&](Index i, Index j, T entry) {
    lacks[i] += (i == j ? -std::real(entry) : std::abs(entry)) * (unit(j) / unit(i));
  });
  const std::vector<double> diagonal = diagonal_of(context(), a);
  double depth = 0;
  for (Index i = 0; i < order(); ++i) {
    if (!(lacks[i] <= roundings_[0] * kEpsilon<T> * diagonal[i])) return std::nullopt;
    depth = std::max(depth, lacks[i] / rows_.b_weight(i));
  }
  return depth;
}

template <Scalar T>
void Pencil<T>::ignore_row_sizes() {
  softest_ = stiffest_;
  for (Index i = 0; i < order(); ++i) rows_.a_weights[i] = stiffest_ * rows_.b_weight(i);
}

template <Scalar T>
void Pencil<T>::read_entries() {
  const auto read = [&](Operand<T>& operand, TiledMatrix<T>& tiles) {
    if (operand.has_entries()) return;
    require_memory(1.5 * std::pow(order(), 2) * sizeof(T),
                   "a dense copy of an operator of order " + std::to_string(order()),
                   "use an iterative method");
    tiles = to_tiles(context(), operand, make_plan<T>({order()}, {}).tile_size).tiles;
    operand.tiles = &tiles;
  };
  read(a, read_[0]);
  if (b) read(*b, read_[1]);
}

template <Scalar T>
const InversePlan& Pencil<T>::metric_plan() {
  if (!metric_plan_) metric_plan_ = b ? plan_metric_inverse(context(), *b) : InversePlan{};
  return *metric_plan_;
}

template <Scalar T>
Operator<T>* Pencil<T>::metric_inverse() {
  const InversePlan& plan = metric_plan();
  if (b && !metric_inverse_) metric_inverse_ = invert_metric(euclidean, plan, *b);
  return metric_inverse_.get();
}

template <Scalar T>
void Pencil<T>::require_definite_metric() {
  if (!b || !b->has_entries() || std::exchange(is_metric_checked_, true)) return;
  // A mass matrix is so well conditioned that a few products show it, for less than its factors.
  constexpr double kMostSteps = 200;
  const InversePlan plan = plan_factors<T>(context(), {&*b});
  const double steps = std::min(plan.costs.factor_seconds / b->op->seconds(2), kMostSteps);
  const SamplePlan probe{.expected = {std::sqrt(kEpsilon<T>), kInfinity},
                         .most_steps = static_cast<Index>(steps)};
  if (sample_spectrum(euclidean, *b->op, probe).verdict == Verdict::Inside) return;
  if (plan.costs.bytes < memory_limit() / 4) invert_metric(euclidean, plan, *b);
}

template <Scalar T>
void Pencil<T>::multiply_carefully() {
  if (a.sparse && rounded_weights_.empty())
    rounded_weights_ = weigh_rounded_entries(context().monitor, *a.sparse, rows_.a_weights);
}

template <Scalar T>
void Pencil<T>::multiply(ConstMatrixView<T> x, MatrixView<T> y) {
  if (rounded_weights_.empty()) return a.op->apply(x, y);
  multiply_accurately(context(), *a.sparse, x, y);
  accurate_products_ += x.cols;
}

template <Scalar T>
double Pencil<T>::scale_of(ConstMatrixView<T> x, double value) const {
  double scale = 0;
  for (Index i = 0; i < order(); ++i)
    scale += (a_weight(i) + std::abs(value) * rows_.b_weight(i)) * wide_square(x(i, 0));
  return scale;
}

template <Scalar T>
Fit Pencil<T>::fit(ConstMatrixView<T> x, double value, ConstMatrixView<T> r) const {
  const Index n = order();
  const bool is_careful = !rounded_weights_.empty();
  double of_a = 0;
  double of_b = 0;
  double of_rounded = 0;
  double weighted = 0;
  for (Index i = 0; i < n; ++i) {
    const double square = wide_square(x(i, 0));
    const double weight = a_weight(i);
    const double b_weight = std::abs(value) * rows_.b_weight(i);
    of_a += weight * square;
    of_b += b_weight * square;
    if (is_careful) of_rounded += std::min(rounded_weights_[i], weight) * square;
    const Widened<T> entry = r(i, 0);
    weighted += std::real(entry / (weight + b_weight) * conjugate(entry));
  }
  const double a_roundings =
      is_careful ? of_rounded + kAccurateProductError * of_a : roundings_[0] * of_a;
  const double b_roundings = roundings_[1] * of_b;

  const std::vector<double>& units = rows_.row_units;
  const auto unit = [&](Index i) { return units.empty() ? 1 : units[i]; };
  const double residual = careful_norm(n, [&](Index i) { return Widened<T>(r(i, 0)) * unit(i); });
  const double length =
      b ? careful_norm(n, [&](Index i) { return Widened<T>(x(i, 0)) / unit(i); }) : 1;
  const double size = b ? a_norm_ + std::abs(value) * b_norm_ : a_norm_;
  return {.scale = of_a + of_b,
          .noise = kEpsilon<T> * (a_roundings + b_roundings +
                                  kFewRoundings * std::numeric_limits<Real<T>>::min()),
          .backward_error = std::sqrt(weighted) / std::sqrt(of_a + of_b),
          .residual = residual,
          .relative_residual = residual > 0 ? residual / size / length : 0};
}

template <Scalar T>
std::shared_ptr<Operator<T>> Pencil<T>::import_inverse(std::shared_ptr<Operator<T>> inverse) const {
  if (rows_.row_units.empty()) return inverse;
  return std::make_shared<ScaledOperator<T>>(std::move(inverse), rows_.row_units);
}

template <Scalar T>
void Pencil<T>::import_directions(MatrixView<T> x) const {
  if (rows_.row_units.empty()) return;
  scale_rows<T>(rows_.row_units, x, x);
  scale_columns_to_unit(context(), x);
}

template <Scalar T>
void Pencil<T>::export_vectors(MatrixView<T> x) const {
  const int exponent = b ? -b->exponent / 2 : 0;
  if (rows_.row_units.empty()) return normalize_phases(context(), x, exponent);
  std::vector<double> factors(order());
  for (Index j = 0; j < x.cols; ++j) {
    const int own = scale_exponent(
        careful_norm(order(), [&](Index i) { return Widened<T>(x(i, j)) / rows_.row_units[i]; }));
    for (Index i = 0; i < order(); ++i) factors[i] = std::ldexp(1 / rows_.row_units[i], -own);
    scale_rows<T>(factors, x.at(j), x.at(j));
    normalize_phases(context(), x.at(j), exponent + own);
  }
}

#define INSTANTIATE(T) template class Pencil<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
