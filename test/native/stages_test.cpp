// Each stage alone: the factorization that it claims must multiply out to its input.
#include "dense/band_to_tridiagonal.hpp"
#include "dense/cholesky.hpp"
#include "dense/full_to_band.hpp"
#include "dense/full_to_tridiagonal.hpp"
#include "dense/generalized.hpp"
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
  auto reduced = reduce_to_band(c, load(c, this->a, kTile).tiles);
  const Dense<T> band = expand(reduced.band);
  this->expect_similar(this->a, reduced.q, band);

  const ChasedReflectors<T> q(kOrder, kTile, c.kernels<T>().reflect_group);
  this->expect_similar(band, q, expand<T>(chase_to_tridiagonal(c, std::move(reduced.band), &q)));
}

TYPED_TEST(Stage, FullToTridiagonal) {
  const Context& c = this->context;
  const auto reduced = reduce_to_tridiagonal(c, load(c, this->a, kTile).tiles, true);
  this->expect_similar(this->a, reduced.q.value(), expand<TypeParam>(reduced.t));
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

  const TiledMatrix<T> standard = load(c, this->a, kTile).tiles;
  reduce_to_standard(c, standard, factor);
  const Dense<T> expected = adjoint(inverse) * this->a * inverse;
  const auto expected_upper =
      tabulate<T>(kOrder, kOrder, [&](Index i, Index j) { return i <= j ? expected(i, j) : T{}; });
  EXPECT_LT(error_ratio(upper_triangle(standard), expected_upper), kRatioLimit);
}

}  // namespace
}  // namespace eigenkit::testing
