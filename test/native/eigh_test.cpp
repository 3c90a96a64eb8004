// Whole solves at every small order and band width, where tiles and vectors end raggedly.
#include "core/error.hpp"
#include "core/machine.hpp"
#include "dense/svd.hpp"
#include "support.hpp"

namespace eigenkit::testing {
namespace {

template <Scalar T>
struct Solution {
  std::vector<Real<T>> values;
  Dense<T> vectors;
};

template <Scalar T>
Solution<T> solve(const Dense<T>& a, const KernelSet& kernels, const Plan& plan, Index count) {
  Monitor monitor;
  const Context context{kernels, Team(plan.threads), monitor};
  Dense<T> z(a.view.rows, count);
  auto spectrum = solve_hermitian<T>(context, plan, {load(context, a, plan.tile_size)},
                                     {{0, count}}, [&](Index) { return z.view; });
  return {std::move(spectrum.values), std::move(z)};
}

/// The ratios of a random combination of the vectors, and the distance from `reference`.
template <Scalar T>
void expect_solved(const Dense<T>& a, const Solution<T>& found, const Solution<T>& reference) {
  const auto n = static_cast<double>(a.view.rows);
  const Dense<T>& z = found.vectors;
  const auto x = random<T>(z.view.cols, 1, 7);
  const auto scaled =
      tabulate<T>(z.view.cols, 1, [&](Index i, Index) { return found.values[i] * x(i); });
  const double size = norm(a);
  EXPECT_LT(error_ratio(a * (z * x), z * scaled, size * norm(x)), kRatioLimit);
  EXPECT_LT(error_ratio(adjoint(adjoint(z * x) * z), x, n), kRatioLimit);
  ASSERT_EQ(found.values.size(), reference.values.size());
  double distance = 0;
  for (std::size_t i = 0; i < found.values.size(); ++i) {
    distance = std::max<double>(distance, std::abs(found.values[i] - reference.values[i]));
  }
  EXPECT_LE(distance, kRatioLimit * kEpsilon<T> * size);
}

template <Scalar T>
class Eigh : public ::testing::Test {};
TYPED_TEST_SUITE(Eigh, ScalarTypes);

/// Definite and graded, with rows that are coupled only at multiples of `blocks`.
template <Scalar T>
Dense<T> interleaved_blocks(Index n, Index blocks) {
  const auto a = random_hermitian<T>(n, 3) + T(static_cast<Real<T>>(4 * n)) * identity<T>(n);
  return tabulate<T>(n, n, [&](Index i, Index j) {
    return (i - j) % blocks == 0 ? a(i, j) * std::exp2(static_cast<Real<T>>(i + j) / -4) : T{};
  });
}

TYPED_TEST(Eigh, BlocksAgreeAtBothAccuracies) {
  using T = TypeParam;
  const KernelSet& kernels = *available_kernels().back();
  for (const Index n : {1, 2, 7, 40}) {
    for (const Index blocks : {1, 3}) {
      const auto a = interleaved_blocks<T>(n, blocks);
      const auto reference = solve(a, kernels, {.tile_size = n, .accuracy = Accuracy::Relative}, n);
      expect_solved(a, reference, reference);
      for (const Method method : {Method::OneStage, Method::TwoStage})
        expect_solved(a, solve(a, kernels, {method, 1 + n / 3, 24}, (n + 1) / 2), reference);
    }
  }
}

TYPED_TEST(Eigh, SingularVectorsOfBlocksFillBothBases) {
  using T = TypeParam;
  Monitor monitor;
  const Context context{*available_kernels().back(), Team(1), monitor};
  // A tall block, a wide one, and a row and a column of zeros.
  const auto entries = random<T>(9, 8, 1);
  const auto a = tabulate<T>(9, 8, [&](Index i, Index j) {
    return i > 0 && j > 0 && (i < 7) == (j < 3) ? entries(i, j) : T{};
  });
  for (const Accuracy accuracy : {Accuracy::Absolute, Accuracy::Relative}) {
    const Dense<T> u(9, 8);
    const Dense<T> v(8, 8);
    const auto s = decompose<T>(context, Dense<T>(a).storage, {u.view, v.view}, accuracy);
    const auto scaled = tabulate<T>(9, 8, [&](Index i, Index j) { return u(i, j) * s[j]; });
    EXPECT_LT(error_ratio(scaled * adjoint(v), a), kRatioLimit);
    EXPECT_LT(error_ratio(adjoint(u) * u, identity<T>(8)), kRatioLimit);
    EXPECT_LT(error_ratio(adjoint(v) * v, identity<T>(8)), kRatioLimit);
  }
}

TYPED_TEST(Eigh, TwoStagesAgreeWithOneAtEveryOrderAndWidth) {
  using T = TypeParam;
  // Kernels and thread counts take turns, unless every combination is asked for.
  const bool is_exhaustive =
      std::getenv("EIGENKIT_TEST_EXHAUSTIVE") != nullptr;  // NOLINT(*-mt-unsafe)
  const auto sets = kernels_of_every_width();
  const Index variants = 3 * std::ssize(sets);
  Index turn = 0;
  for (Index n = 0; n <= 212; n = n == 70 ? 212 : n + 1) {
    const auto a = random_hermitian<T>(n, n + 1);
    const auto reference =
        solve(a, *sets[n % sets.size()], {Method::OneStage, 1 + n / 3, 24, 2}, n);
    expect_solved(a, reference, reference);
    for (Index width = 1; width <= std::max<Index>(n, 1); ++width) {
      for (Index repeat = 0; repeat < (is_exhaustive ? variants : 1); ++repeat, ++turn) {
        const KernelSet& kernels = *sets[turn % variants / 3];
        const Plan plan{Method::TwoStage, width, 24, static_cast<int>(1 + turn % 3)};
        SCOPED_TRACE(::testing::Message() << "order " << n << ", width " << width << ", "
                                          << kernels.name << ", threads " << plan.threads);
        expect_solved(a, solve(a, kernels, plan, width % 4 == 0 ? n : std::min(width, n)),
                      reference);
      }
    }
  }
}

// That width has kernels of its own, which work on whole vectors around each block.
TYPED_TEST(Eigh, TwoStagesOfTheUsualWidthAgreeWithOneOnEveryKernel) {
  using T = TypeParam;
  constexpr Index kWidth = kUsualBandWidth<T>;
  for (const Index n : {2 * kWidth, 2 * kWidth + 1, 2 * kWidth + 2, 4 * kWidth + 19}) {
    const auto a = random_hermitian<T>(n, n);
    const auto reference = solve(a, *available_kernels().front(), {Method::OneStage, 16, 24, 1}, n);
    for (const KernelSet* kernels : kernels_of_every_width()) {
      SCOPED_TRACE(::testing::Message() << "order " << n << ", " << kernels->name);
      expect_solved(a, solve(a, *kernels, {Method::TwoStage, kWidth, 24, 2}, n), reference);
    }
  }
}

TYPED_TEST(Eigh, OneStageHoldsBackAnyNumberOfUpdates) {
  using T = TypeParam;
  constexpr Index kOrder = 403;
  const auto a = random_hermitian<T>(kOrder, 1);
  Plan plan = make_plan<T>({kOrder, kOrder}, {.method = Method::TwoStage});
  const auto reference = solve(a, *available_kernels().back(), plan, 0);
  plan.method = Method::OneStage;
  for (const Index held : {1, 16, 40, 1024}) {
    plan.held_updates = held;
    expect_solved(a, solve(a, *available_kernels().back(), plan, held == 16 ? kOrder : held % 100),
                  reference);
  }
}

TYPED_TEST(Eigh, SizesBeyond32BitsDoNotWrap) {
  using T = TypeParam;
  for (const Index n : {32767, 50000, 3'000'000}) {
    const ProblemShape shape{n, n, false};
    const double matrix_bytes = static_cast<double>(n * n) * sizeof(T);
    EXPECT_GT(peak_bytes<T>(shape), 1.5 * matrix_bytes);
    EXPECT_LT(peak_bytes<T>(shape), 4 * matrix_bytes);
    EXPECT_EQ(make_plan<T>(shape, {}).method, Method::TwoStage);
  }
  EXPECT_THROW(require_memory(peak_bytes<T>({3'000'000, 0, false}), "it"), Error);
}

}  // namespace
}  // namespace eigenkit::testing
