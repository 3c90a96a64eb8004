// The iterative solvers and their parts, at sizes where tiles, panels and bases end raggedly.
#include "dense/projected.hpp"
#include "dense/svd.hpp"
#include "iterative/chase_solver.hpp"
#include "iterative/eigsh.hpp"
#include "iterative/orthonormalize.hpp"
#include "iterative/spectrum_sample.hpp"
#include "iterative/svds.hpp"
#include "operators/band_inverse.hpp"
#include "operators/envelope_factor.hpp"
#include "operators/host_operations.hpp"
#include "signal/hlsvd.hpp"
#include "support.hpp"

namespace eigenkit::testing {
namespace {

template <Scalar T>
class Iterative : public ::testing::Test {
 protected:
  Operand<T> tiled(const Dense<T>& a) {
    return make_operand(context, load(context, a, make_plan<T>({a.view.rows}, {}).tile_size));
  }
  Operand<T> sparse(const Dense<T>& a) { return make_operand<T>(context, compress(a), 0.5); }

  static Dense<T> times_values(const Dense<T>& x, const std::vector<double>& values) {
    return tabulate<T>(x.view.rows, x.view.cols,
                       [&](Index i, Index j) { return x(i, j) * static_cast<Real<T>>(values[j]); });
  }

  static void expect_orthonormal(const Dense<T>& x) {
    EXPECT_LT(
        error_ratio(adjoint(x) * x, identity<T>(x.view.cols), static_cast<double>(x.view.rows)),
        kRatioLimit);
  }

  Monitor monitor;
  Context context{*available_kernels().back(), Team(2), monitor};
};
TYPED_TEST_SUITE(Iterative, ScalarTypes);

TYPED_TEST(Iterative, BandFactorsInvertEveryWidth) {
  using T = TypeParam;
  for (const Index n : {1, 2, 9, 70, 150}) {
    for (const Index width : {0, 1, 3, 8, 33}) {
      const auto full = random_hermitian<T>(n, n);
      const auto a = tabulate<T>(
          n, n, [&](Index i, Index j) { return std::abs(i - j) <= width ? full(i, j) : T{}; });
      const Operand<T> operand = this->sparse(a);
      const SparsePattern* const pattern = operand.sparse->pattern.get();
      BandInverse<T> inverse(this->context, narrow_ordering(this->monitor, {&pattern, 1}));
      inverse.add(operand, 1);
      inverse.factor(std::vector(n, 1.0));
      const auto x = random<T>(n, 1 + width % 2, 2);
      const Dense<T> y(n, x.view.cols);
      inverse.apply(x.view, y.view);
      EXPECT_LT(error_ratio(a * y, x, norm(a) * norm(y)), kRatioLimit) << n << ", " << width;
    }
  }
}

TYPED_TEST(Iterative, EnvelopeFactorsSolveAndCountAtEveryWidth) {
  using T = TypeParam;
  for (const Index n : {1, 2, 9, 70, 300}) {
    for (const Index width : {0, 1, 8, 33, 270}) {
      SCOPED_TRACE(std::to_string(n) + ", " + std::to_string(width));
      const auto full = random_hermitian<T>(n, n);
      // Its diagonal dominates, so it has as many negative eigenvalues as negative entries there.
      const auto banded = [&](Index negative) {
        return tabulate<T>(n, n, [&](Index i, Index j) {
          if (i == j) return T(static_cast<Real<T>>((4 * width + 1) * (i < negative ? -1 : 1)));
          return std::abs(i - j) <= width - (i + j) % 2 ? full(i, j) : T{};
        });
      };
      const auto assembled = [&](const Dense<T>& a) {
        const Operand<T> operand = this->sparse(a);
        const SparsePattern* const pattern = operand.sparse->pattern.get();
        auto factors = std::make_unique<EnvelopeFactor<T>>(
            this->context, narrow_ordering(this->monitor, {&pattern, 1}));
        factors->add(operand, 1);
        return factors;
      };
      const auto inverse = assembled(banded(0));
      ASSERT_FALSE(inverse->factor_definite());
      const auto x = random<T>(n, 1 + 20 * (width % 2), 2);
      const Dense<T> y(n, x.view.cols);
      inverse->apply(x.view, y.view);
      EXPECT_LT(error_ratio(banded(0) * y, x, norm(banded(0)) * norm(y)), kRatioLimit);

      const Index negative = (n + 1) / 2;
      const std::vector sizes(n, 8.0 * static_cast<double>(width) + 1);
      EXPECT_EQ(assembled(banded(negative))->count_negative(n, sizes), negative);
      EXPECT_FALSE(assembled(banded(negative))->count_negative(negative - 1, sizes));
    }
  }
}

TYPED_TEST(Iterative, ValuesAtThreeScalesAreEachAccurate) {
  using T = TypeParam;
  // Blocks s [2 1; 1 2], whose eigenvalues are s and 3s.
  const auto scale = [](Index i) { return std::ldexp(Real<T>{1}, -30 * static_cast<int>(i / 2)); };
  const auto a = tabulate<T>(
      8, 8, [&](Index i, Index j) { return i / 2 == j / 2 ? scale(i) * (i == j ? 2 : 1) : 0; });
  for (const FewMethod method : {FewMethod::Lanczos, FewMethod::Chebyshev, FewMethod::Direct}) {
    for (const End end : {End::Smallest, End::Largest}) {
      const Dense<T> x(8, 6);
      const EigshReport report =
          solve_few<T>(this->context, {this->tiled(a)}, {6, end, method}, x.view);
      ASSERT_TRUE(report.is_converged);
      for (Index j = 0; j < 6; ++j) {
        const double expected = scale((end == End::Smallest ? 7 : 5) - j) * (j % 2 == 0 ? 1 : 3);
        EXPECT_NEAR(report.values[j], expected, report.bounds[j]);
        EXPECT_LT(report.bounds[j], 1e3 * kEpsilon<T> * expected);
      }
      this->expect_orthonormal(x);
    }
  }
}

TYPED_TEST(Iterative, TheFormOfQrFollowsTheCondition) {
  using T = TypeParam;
  const auto operations = make_host_operations<T>(this->context, 90);
  Space<T> space(this->context, *operations, 1);
  const auto form_for = [&](double difference) {
    // The last columns differ from the one before them by this much.
    const auto x = random<T>(90, 12, 3);
    orthonormalize(space, x.view.leading(2));
    for (Index j = 3; j < 12; ++j) {
      for (Index i = 0; i < 90; ++i)
        x(i, j) = (difference > 0 ? x(i, 2) : T{}) + static_cast<Real<T>>(difference) * x(i, j);
    }
    const QrForm form = orthonormalize(space, x.view, 2);
    this->expect_orthonormal(x);
    return form;
  };
  EXPECT_EQ(form_for(10), QrForm::CholeskyOnce);
  EXPECT_EQ(form_for(1e-2), QrForm::CholeskyTwice);
  EXPECT_EQ(form_for(std::pow(kEpsilon<T>, 0.7)), QrForm::ShiftedCholesky);
  EXPECT_EQ(form_for(0), QrForm::Householder);
}

TYPED_TEST(Iterative, ASampleBoundsTheSpectrumAndFindsWhatLiesOutside) {
  using T = TypeParam;
  const Index n = 200;
  const Operand<T> a = this->sparse(
      tabulate<T>(n, n, [](Index i, Index j) { return i == j ? static_cast<Real<T>>(i) / n : 0; }));
  const auto operations = make_host_operations<T>(this->context, n);
  Space<T> space(this->context, *operations, 1);
  const SpectrumSample sample = sample_spectrum(space, *a.op, {24, 4});
  EXPECT_NEAR(sample.bounds.low, -0.05, 0.05);
  EXPECT_NEAR(sample.bounds.high, 1.045, 0.05);
  EXPECT_NEAR(sample.quantile(0.3), 0.3, 0.05);
  EXPECT_EQ(sample_spectrum(space, *a.op, {0, 1, {-0.01, 1.01}, 500}).verdict, Verdict::Inside);
  EXPECT_EQ(sample_spectrum(space, *a.op, {0, 1, {0.001, 1.01}, 500}).verdict, Verdict::Outside);
  EXPECT_EQ(sample_spectrum(space, *a.op, {0, 1, {-0.01, 1.01}, 5}).verdict, Verdict::Undecided);
}

TYPED_TEST(Iterative, EveryMethodFindsTheSameEigenpairs) {
  using T = TypeParam;
  for (const Index n : {1, 2, 17, 101}) {
    const auto a = thinned(random_hermitian<T>(n, n)) + identity<T>(n);
    const std::vector<double> reference = diagonalize(this->context, Dense<T>(a).view);
    const Index count = std::min<Index>(n, 5);
    for (const Operand<T>& operand : {this->tiled(a), this->sparse(a)}) {
      for (int way = 0; way < 5; ++way) {
        SCOPED_TRACE(std::to_string(n) + ", way " + std::to_string(way));
        EigshProblem<T> problem{operand};
        if (way == 3) problem.near = reference.front();
        if (way == 4) problem.b = this->sparse(identity<T>(n));
        const Dense<T> x(n, count);
        const EigshReport report =
            solve_few(this->context, problem,
                      {count, End::Smallest, static_cast<FewMethod>(way % 3)}, x.view);
        ASSERT_TRUE(report.is_converged);
        EXPECT_NEAR(report.values.back(), reference[count - 1], report.tol * norm(a));
        EXPECT_LT(norm(a * x - this->times_values(x, report.values)), report.tol * norm(a) * 3);
        this->expect_orthonormal(x);
      }
    }
  }
}

TYPED_TEST(Iterative, ChaseSolvesAPseudoHermitianProblemAndStartsFromItsAnswer) {
  using T = TypeParam;
  const Index half = 37;
  const auto a = random_hermitian<T>(half, 1);
  const auto b = random<T>(half, half, 2);
  const auto m = tabulate<T>(2 * half, 2 * half, [&](Index i, Index j) {
    const Index p = i % half;
    const Index q = j % half;
    const T entry = i / half == j / half ? a(p, q) + T(p == q ? 30 : 0) : b(p, q) + b(q, p);
    return i < half ? entry : conjugate(entry);
  });
  const auto h = tabulate<T>(2 * half, 2 * half,
                             [&](Index i, Index j) { return i < half ? m(i, j) : -m(i, j); });
  const ChaseParameters parameters{.nev = 4, .nex = 5, .tolerance = {50 * kDefaultTolerance<T>}};
  const Dense<T> cold(2 * half, 9);
  const auto operations = make_host_operations<T>(this->context, 2 * half);
  const ChaseOutcome first =
      solve_chase<T>(this->context, *operations, {this->tiled(m), true}, parameters, cold.view);
  ASSERT_TRUE(first.is_converged);
  const auto x = tabulate<T>(2 * half, 4, [&](Index i, Index j) { return cold(i, j); });
  EXPECT_LT(norm(h * x - this->times_values(x, first.pairs.values)),
            3 * parameters.tolerance.absolute);
  const Dense<T> warm(2 * half, 9);
  const ChaseOutcome second = solve_chase<T>(
      this->context, *operations, {this->sparse(m), true, true, cold.view}, parameters, warm.view);
  EXPECT_TRUE(second.is_converged);
  EXPECT_LT(second.filtered, first.filtered / 2);
}

TYPED_TEST(Iterative, BidiagonalizationAgreesWithTheDenseDecomposition) {
  using T = TypeParam;
  for (const auto& [m, n] : {std::pair<Index, Index>{1, 1}, {3, 40}, {67, 67}, {140, 70}}) {
    const auto a = thinned(random<T>(m, n, 1));
    const Index rank = std::min(m, n);
    const Dense<T> u(m, rank);
    const Dense<T> v(n, rank);
    const auto all = decompose<T>(this->context, Dense<T>(a).storage, {u.view, v.view});
    EXPECT_LT(error_ratio(this->times_values(u, {all.begin(), all.end()}) * adjoint(v), a),
              kRatioLimit);
    this->expect_orthonormal(u);
    this->expect_orthonormal(v);
    for (int way = 0; way < 3; ++way) {
      SCOPED_TRACE(std::to_string(m) + " by " + std::to_string(n) + ", way " + std::to_string(way));
      const Index count = std::min<Index>(rank, 3);
      SvdsProblem<T> problem{this->sparse(a)};
      if (way == 1) problem.propack.emplace();
      const FewOptions options{.count = count,
                               .end = way == 2 ? End::Smallest : End::Largest,
                               .method = FewMethod::Lanczos};
      const FewReport report =
          solve_few(this->context, problem, options, u.view.leading(count), v.view.leading(count));
      ASSERT_TRUE(report.is_converged);
      EXPECT_NEAR(report.values.back(), way == 2 ? all.back() : all[count - 1],
                  report.tol * all.front());
    }
  }
}

TEST(Hlsvd, RecoversTwoLinesAtEveryShortLength) {
  Monitor monitor;
  const Context context{*available_kernels().back(), Team(2), monitor};
  for (Index n = 5; n < 80; ++n) {
    std::vector<Sample> fid(n);
    add_line({0.1, -0.02, 2, 0.5}, 1, fid);
    add_line({-0.3, 0.01, 1, -1}, 1, fid);
    const Index rows = n - n / 2;
    const HlsvdFit fit =
        fit_lines(context, fid, {n, rows, std::min<Index>(rows - 1, 6), n % 3 == 0});
    ASSERT_EQ(fit.lines.size(), 2U) << n;
    EXPECT_NEAR(fit.lines[0].frequency, 0.1, 1e-12);
    EXPECT_NEAR(fit.lines[1].damping, 0.01, 1e-12);
    EXPECT_NEAR(fit.lines[0].amplitude, 2, 1e-11);
    EXPECT_NEAR(fit.lines[1].phase, -1, 1e-11);
  }
}

}  // namespace
}  // namespace eigenkit::testing
