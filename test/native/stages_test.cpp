// Each stage alone: the factorization that it claims must multiply out to its input.
#include "dense/band_to_tridiagonal.hpp"
#include "dense/cauchy_matrix.hpp"
#include "dense/cholesky.hpp"
#include "dense/full_to_band.hpp"
#include "dense/full_to_tridiagonal.hpp"
#include "dense/generalized.hpp"
#include "dense/triangular.hpp"
#include "support.hpp"

namespace eigenkit::testing {
namespace {

constexpr Index kOrder = 61;
constexpr Index kTile = 9;
constexpr Index kStripe = 16;

template <Scalar T>
class Stage : public ::testing::Test {
 protected:
  Monitor monitor;
  Context context{*available_kernels().back(), Team(2), monitor};
  Dense<T> a = random_hermitian<T>(kOrder, 1);

  /// `original` = Q `reduced` Qᴴ for a unitary Q.
  template <class Reflectors>
  void expect_similar(const Dense<T>& original, const Reflectors& reflectors,
                      const Dense<T>& reduced) {
    const Dense<T> q = identity<T>(kOrder);
    reflectors.apply(context, q.view, kStripe);
    EXPECT_LT(error_ratio(adjoint(q) * q, identity<T>(kOrder)), kRatioLimit);
    EXPECT_LT(error_ratio(q * reduced * adjoint(q), original), kRatioLimit);
  }
};
TYPED_TEST_SUITE(Stage, ScalarTypes);

template <Scalar T>
Dense<T> expand(const BandMatrix<T>& band) {
  return tabulate<T>(kOrder, kOrder, [&](Index i, Index j) {
    if (std::abs(i - j) > band.width()) return T{};
    return i >= j ? band.view()(i, j) : conjugate(band.view()(j, i));
  });
}

template <Scalar T>
Dense<T> expand(const Tridiagonal<Real<T>>& t) {
  return tabulate<T>(kOrder, kOrder, [&](Index i, Index j) {
    return T{i == j ? t.diagonal[i] : std::abs(i - j) == 1 ? t.off_diagonal[std::min(i, j)] : 0};
  });
}

template <Scalar T>
Dense<T> upper_triangle(const TiledMatrix<T>& a) {
  return tabulate<T>(kOrder, kOrder, [&](Index i, Index j) {
    return i <= j ? a.tile(i / kTile, j / kTile)(i % kTile, j % kTile) : T{};
  });
}

TYPED_TEST(Stage, FullToBandToTridiagonal) {
  using T = TypeParam;
  const Context& c = this->context;
  auto reduced = reduce_to_band(c, load(c, this->a, kTile).tiles, blas::QrScheme::Recursive);
  const Dense<T> band = expand(reduced.band);
  this->expect_similar(this->a, reduced.q, band);

  const ChasedReflectors<T> q(kOrder, kTile, c.kernels<T>().reflect_groups.front());
  this->expect_similar(band, q, expand<T>(chase_to_tridiagonal(c, std::move(reduced.band), &q)));
}

TYPED_TEST(Stage, FullToTridiagonal) {
  const Context& c = this->context;
  const auto reduced = reduce_to_tridiagonal(c, load(c, this->a, kTile).tiles, 1, true);
  if (!reduced.q) FAIL() << "Q was not kept";
  this->expect_similar(this->a, *reduced.q, expand<TypeParam>(reduced.t));
}

TYPED_TEST(Stage, GeneralizedToStandard) {
  using T = TypeParam;
  const Context& c = this->context;
  const Dense<T> b = random_hermitian<T>(kOrder, 2) + T{40} * identity<T>(kOrder);
  const TiledMatrix<T> factor = load(c, b, kTile).tiles;
  ASSERT_FALSE(factor_cholesky(c, factor));
  const Dense<T> u = upper_triangle(factor);
  EXPECT_LT(error_ratio(adjoint(u) * u, b), kRatioLimit);

  const Dense<T> inverse = identity<T>(kOrder);
  restore_generalized(c, factor, inverse.view, kStripe);
  EXPECT_LT(error_ratio(u * inverse, identity<T>(kOrder)), kRatioLimit);

  EXPECT_LT(error_ratio(upper_triangle(invert_triangular(c, factor, "u")), inverse), kRatioLimit);

  const TiledMatrix<T> standard = load(c, this->a, kTile).tiles;
  reduce_to_standard(c, standard, factor);
  const Dense<T> expected = adjoint(inverse) * this->a * inverse;
  const auto expected_upper =
      tabulate<T>(kOrder, kOrder, [&](Index i, Index j) { return i <= j ? expected(i, j) : T{}; });
  EXPECT_LT(error_ratio(upper_triangle(standard), expected_upper), kRatioLimit);
}

/// Each entry of the compressed matrix, and of its transpose, is right to a few rounding errors.
template <RealScalar R, class Pole>
void expect_exact_entries(Index count, const Pole& pole) {
  Monitor monitor;
  const Context context{*available_kernels().back(), Team(2), monitor};
  std::vector<R> poles(count);
  const std::vector<R> weights(count, 1);
  std::vector<typename Merge<R>::Root> roots;
  for (Index i = 0; i < count; ++i) {
    poles[i] = static_cast<R>(pole(i));
    roots.push_back({{poles[i], (static_cast<R>(pole(i + 1)) - poles[i]) / 3}, 2, i});
  }
  const CauchyMatrix<R> x(context, poles, weights, roots);
  const auto probes =
      tabulate<R>(8, count, [&](Index i, Index j) { return j == i * (count - 1) / 7 ? 1 : 0; });
  const Dense<R> scratch(8, x.scratch_columns());
  const Dense<R> rows(8, count);
  const Dense<R> columns(8, count);
  x.multiply(probes.view, scratch.view,
             [&](Range range, auto part) { copy(part, rows.view.columns(range)); });
  x.multiply_transposed(probes.view, scratch.view, columns.view);

  const auto error = [&](R found, Index i, Index j) {
    return std::abs(found * ((poles[i] - roots[j].point.origin) - roots[j].point.offset) / 2 - 1);
  };
  R worst = 0;
  for (Index k = 0; k < 8 * count; ++k) {
    const Index probed = k % 8 * (count - 1) / 7;
    worst = std::max({worst, error(rows(k % 8, k / 8), probed, k / 8),
                      error(columns(k % 8, k / 8), k / 8, probed)});
  }
  EXPECT_LT(worst, 20 * kEpsilon<R>);
}

TYPED_TEST(Stage, CauchyMatrixLosesNoDigitsOnEvenGradedOrClusteredPoles) {
  using R = Real<TypeParam>;
  const auto number = [](Index i) { return static_cast<double>(i); };
  expect_exact_entries<R>(1500, [&](Index i) { return number(i) / 1500; });
  expect_exact_entries<R>(700, [&](Index i) { return std::pow(0.98, 700 - number(i)); });
  expect_exact_entries<R>(
      900, [&](Index i) { return number(i / 300) / 4 + 2 * kEpsilon<R> * number(i % 300); });
}

}  // namespace
}  // namespace eigenkit::testing
