#include "iterative/equilibration.hpp"

#include "dense/cholesky.hpp"
#include "dense/scaling.hpp"
#include "dense/symmetry.hpp"
#include "iterative/row_sizes.hpp"
#include "iterative/wanted.hpp"
#include "operators/entries.hpp"
#include "operators/scaled_operator.hpp"

namespace eigenkit {
namespace {

/// A diagonal of B within this range is left as it is.
constexpr double kEvenDiagonal = 16;
/// Binary digits that are kept free above the largest entry, for the sums of a product.
constexpr int kHeadroom = 24;

/// The exponents of F, none negative; empty for the identity.
using RowPowers = std::vector<int>;

template <Scalar T>
RowPowers powers_for(Space<T>& euclidean, const Operand<T>& b) {
  std::vector<double> roots;
  if (b.has_entries()) {
    roots = diagonal_of(euclidean.context(), b);
    const auto [least, most] = std::ranges::minmax(roots);
    if (least <= 0) {
      const Index row =
          std::ranges::find_if(roots, [](double x) { return x <= 0; }) - roots.begin();
      throw Error(ErrorCode::NotPositiveDefinite,
                  describe_failed_pivot("b", row) + kIndefiniteAdvice);
    }
    if (most / kEvenDiagonal <= least) return {};
    for (double& root : roots) root = std::sqrt(root);
  } else {
    RowSizes sizes = measure_rows(euclidean, b, std::vector(b.op->rows(), 1.0));
    if (sizes.is_uniform) return {};
    roots = std::move(sizes.roots);
  }
  const int top = std::ilogb(std::ranges::max(roots));
  RowPowers powers;
  for (const double root : roots) powers.push_back(root > 0 ? top - std::ilogb(root) : 0);
  return powers;
}

/// F / √2ᵉ, for an even e.
std::vector<double> factors_of(const RowPowers& powers, Index order, int exponent) {
  std::vector<double> factors(order, std::ldexp(1.0, -exponent / 2));
  for (std::size_t i = 0; i < powers.size(); ++i) factors[i] = std::ldexp(factors[i], powers[i]);
  return factors;
}

/// The `scale_exponent` of F A F.
template <Scalar T>
int exponent_under(Space<T>& euclidean, const Operand<T>& a, const RowPowers& powers) {
  if (powers.empty()) return scale_exponent(a.largest);
  const Context& context = euclidean.context();
  if (!a.has_entries()) {
    const int room = std::ranges::max(powers) / 2 * 2;  // Half of what F A F may grow by.
    const Block<T> x = euclidean.allocate(2);
    euclidean.randomize(x.view.at(0));
    ScaledOperator<T>(a.op, factors_of(powers, a.op->rows(), room))
        .apply(x.view.at(0), x.view.at(1));
    return scale_exponent(largest_part(context.kernels<T>(), x.view.at(1))) + room;
  }
  constexpr int kNone = std::numeric_limits<int>::min();
  std::vector<int> tops(stored_pieces(context, a), kNone);
  for_each_stored(context, a, [&](Index i, Index j, T entry, bool /*is_mirrored*/, Index piece) {
    const Real<T> size = largest_part(entry);
    if (size == 0) return;
    if (const int exponent = scale_exponent(size) + powers[i] + powers[j]; exponent > tops[piece])
      tops[piece] = exponent;
  });
  const int top = std::ranges::max(tops);
  return top == kNone ? 0 : top + (top % 2 != 0 ? 1 : 0);
}

/// A ← F A F / 2ᵉ, which leaves it a largest entry near 2^`lift`.
template <Scalar T>
void rescale(const Context& context, Operand<T>& a, const RowPowers& powers, int exponent,
             int lift) {
  a.exponent += exponent;
  a.largest = std::ldexp(0.5, lift);
  if (powers.empty() && exponent == 0) return;
  if (!a.has_entries()) {
    a.op = std::make_shared<ScaledOperator<T>>(a.op, factors_of(powers, a.op->rows(), exponent));
  } else if (!powers.empty()) {
    for_each_stored(context, a, [&](Index i, Index j, T& entry, bool /*is_mirrored*/, Index) {
      for (Real<T>& part : std::span(parts_of(&entry), kParts<T>))
        part = std::ldexp(part, powers[i] + powers[j] - exponent);
    });
  } else if (a.sparse) {
    scale_by_power_of_two(context, a.sparse->pattern->entries(), a.sparse->values.data(),
                          -exponent);
  } else {
    context.team.for_each(a.tiles->tiles(), [&](Index i, int /*slot*/) {
      scale_by_power_of_two(context, a.tiles->strip(i), -exponent);
    });
  }
}

/// The even exponent by which to raise a matrix, to keep its least row in the upper half of the
/// range below one.
template <Scalar T>
int lift_for(const std::vector<double>& roots) {
  constexpr int kRange = std::numeric_limits<Real<T>>::max_exponent;
  double least = 1;
  for (const double root : roots) least = root > 0 ? std::min(least, root) : least;
  return std::clamp(-2 * std::ilogb(least) - kRange / 2, 0, kRange - kHeadroom);
}

/// A row that even the lift cannot keep from underflow is rounded as the least normal number is.
template <Scalar T>
std::vector<double> weigh(const std::vector<double>& roots, std::vector<double> sums, int lift) {
  const double unit = std::ldexp(1.0, lift / 2);
  const double least = std::numeric_limits<Real<T>>::min();
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const double root = unit * roots[i];
    sums[i] = root > 0 ? std::max(sums[i] * root * root, least) : 0;
  }
  return sums;
}

/// An empty row has no scale of its own, and is held to that of the softest other.
void weigh_empty_rows(std::vector<double>& weights, const Equilibration& rows) {
  double softest = kInfinity;
  for (Index i = 0; i < std::ssize(weights); ++i) {
    if (weights[i] > 0) softest = std::min(softest, weights[i] / rows.b_weight(i));
  }
  for (Index i = 0; i < std::ssize(weights); ++i) {
    if (weights[i] == 0) weights[i] = (std::isinf(softest) ? 1 : softest) * rows.b_weight(i);
  }
}

}  // namespace

template <Scalar T>
Equilibration equilibrate(Space<T>& euclidean, Operand<T>& a, Operand<T>* b) {
  const Context& context = euclidean.context();
  const Index n = euclidean.dimension();
  Equilibration result;
  // Allocated before the scratch vectors, so that the heap can shrink when those go.
  result.a_weights.resize(n);
  const RowPowers powers = b ? powers_for(euclidean, *b) : RowPowers{};
  for (const int power : powers) result.row_units.push_back(std::ldexp(1.0, -power));
  if (b) {
    rescale(context, *b, powers, exponent_under(euclidean, *b, powers), 0);
    RowSizes sizes = measure_rows(euclidean, *b, std::vector(n, 1.0));
    result.b_weights = weigh<T>(sizes.roots, std::move(sizes.sums), 0);
    weigh_empty_rows(result.b_weights, {});
  }
  const int exponent = exponent_under(euclidean, a, powers);
  RowSizes sizes = measure_rows(euclidean, a, factors_of(powers, n, exponent));
  const int lift = lift_for<T>(sizes.roots);
  rescale(context, a, powers, exponent - lift, lift);
  std::ranges::copy(weigh<T>(sizes.roots, std::move(sizes.sums), lift), result.a_weights.begin());
  weigh_empty_rows(result.a_weights, result);
  return result;
}

template <Scalar T>
std::vector<int> scale_columns_to_unit(const Context& context, MatrixView<T> x) {
  std::vector<int> exponents(x.cols);
  for (Index j = 0; j < x.cols; ++j) {
    const Real<T> largest = largest_part(context.kernels<T>(), x.at(j));
    if (std::isfinite(largest)) exponents[j] = scale_exponent(largest);
    scale_by_power_of_two(context, x.at(j), -exponents[j]);
  }
  return exponents;
}

#define INSTANTIATE(T)                                                     \
  template Equilibration equilibrate(Space<T>&, Operand<T>&, Operand<T>*); \
  template std::vector<int> scale_columns_to_unit(const Context&, MatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
