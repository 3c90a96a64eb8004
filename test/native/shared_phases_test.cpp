// Every phase that a team shares, at a size at which it does. Each gives the same bits with helpers
// as without, and ThreadSanitizer watches it meanwhile.
#include <cstring>

#include "dense/adjoint_product.hpp"
#include "dense/batch.hpp"
#include "dense/svd.hpp"
#include "iterative/chase_solver.hpp"
#include "iterative/eigsh.hpp"
#include "iterative/svds.hpp"
#include "mva/ica.hpp"
#include "mva/nmf.hpp"
#include "mva/scatter.hpp"
#include "mva/stream.hpp"
#include "operators/band_inverse.hpp"
#include "operators/envelope_factor.hpp"
#include "operators/host_operations.hpp"
#include "samples.hpp"
#include "signal/scan.hpp"

namespace eigenkit::testing {
namespace {

using Complex = std::complex<double>;

constexpr int kThreads = 4;

class SharedPhases : public ::testing::Test {
 protected:
  /// `compute(result)` fills a matrix of this shape.
  template <Scalar T = double, class Compute>
  void expect_same_bits(Index rows, Index cols, const Compute& compute) {
    const Dense<T> helped(rows, cols);
    compute(helped.view);
    const std::vector<BusyThread> others(pool_size());  // They leave no helper to lend.
    const Dense<T> alone(rows, cols);
    compute(alone.view);
    EXPECT_GT(norm(alone), 0);
    EXPECT_EQ(std::memcmp(helped.data(), alone.data(), rows * cols * sizeof(T)), 0);
  }

  template <Scalar T>
  void solve(const Plan& plan, HermitianProblem<T> problem, MatrixView<T> z) {
    solve_hermitian<T>(context, plan, std::move(problem), {{0, z.cols}}, [&](Index) { return z; });
  }

  Operand<double> tiled(const Matrix& a) { return make_operand(context, load(context, a, 48)); }
  Operand<double> sparse(const Matrix& a) { return make_operand<double>(context, compress(a), 1); }

  void SetUp() override {
    monitor.listen([this](const char* /*phase*/, double /*fraction*/) {
      EXPECT_EQ(std::this_thread::get_id(), driver);
    });
  }

  std::thread::id driver = std::this_thread::get_id();
  Monitor monitor;
  Context context{*available_kernels().back(), Team(kThreads), monitor};
};

TEST_F(SharedPhases, OneStage) {
  const auto a = random_hermitian<Complex>(260, 1);
  for (const Index held : {1, 16}) {
    const Plan plan{Method::OneStage, 32, 24, kThreads, kStripStep, held};
    expect_same_bits<Complex>(260, held == 1 ? 130 : 9,
                              [&](auto z) { solve(plan, {load(context, a, 32)}, z); });
  }
}

TEST_F(SharedPhases, TwoStagesOfAGeneralizedProblem) {
  constexpr Index kOrder = 300;
  const auto a = random_hermitian<double>(kOrder, 1);
  const auto b = random_hermitian<double>(kOrder, 2) + 99.0 * identity<double>(kOrder);
  const Matrix inverse(kOrder, kOrder);
  expect_same_bits(kOrder, 96, [&](auto z) {
    solve<double>({Method::TwoStage, 16, 24, kThreads},
                  {load(context, a, 16), load(context, b, 16), false, inverse.view}, z);
  });
}

TEST_F(SharedPhases, JacobiRotations) {
  constexpr Index kOrder = 130;
  const auto a = random_hermitian<double>(kOrder, 2) + 99.0 * identity<double>(kOrder);
  expect_same_bits(kOrder, 8, [&](auto z) {
    solve<double>({.tile_size = 16, .accuracy = Accuracy::Relative}, {load(context, a, 16)}, z);
  });
}

// Its kernels rewrite the rows around each block. Convoys overlap only on a long band.
TEST_F(SharedPhases, TheBulgeChaseAtTheUsualWidth) {
  constexpr Index kOrder = 800;
  constexpr Index kWidth = kUsualBandWidth<double>;
  const auto a = tabulate<double>(kOrder, kOrder, [](Index i, Index j) {
    return std::abs(i - j) > kWidth ? 0 : std::sin(static_cast<double>(i * j));
  });
  expect_same_bits(kOrder, 4, [&](auto z) {
    solve<double>({Method::TwoStage, kWidth, 24, kThreads},
                  {.a = load(context, a, kWidth), .band_width = kWidth}, z);
  });
}

TEST_F(SharedPhases, MergesOfALargeTridiagonalMatrix) {
  constexpr Index kOrder = 1100;
  Tridiagonal<double> t(kOrder);
  std::fill_n(t.off_diagonal.begin(), kOrder - 1, 1);
  // A team that outnumbers the nodes of a level shares each of them.
  for (const auto& [count, threads] : {std::pair{3, kThreads}, {100, 32}, {600, kThreads}}) {
    const Context sized = context.with_team(Team(threads));
    expect_same_bits(kOrder, count, [&](auto z) {
      solve_tridiagonal<double>(sized, t, {{0, z.cols}}, [&](Index) { return z; });
    });
  }
}

TEST_F(SharedPhases, Batches) {
  for (const auto& [order, count] : {std::pair<Index, Index>{12, 400}, {66, 16}}) {
    const auto all = random<double>(order, order * count, 1);
    const Matrix values(order, count);
    expect_same_bits(order, all.view.cols, [&](auto z) {
      copy(all.view, z);
      const Batch<double> batch{z.data, values.data(), values.view.cols, z.rows,
                                false,  true,          Triangle::Upper};
      solve_batch(context, make_batch_plan(batch, context.kernels<double>(), kThreads), batch);
    });
  }
}

TEST_F(SharedPhases, AnAdjointProduct) {
  const auto a = random<double>(300, 300, 1);
  expect_same_bits(300, 300, [&](auto c) {
    multiply_adjoint<double>(context, {.block_size = 32}, a.view, a.view, c);
  });
}

TEST_F(SharedPhases, ADenseSvd) {
  // Tall, for a QR first, and with tiny singular values, whose vectors have to be mended.
  const auto even = random<double>(540, 330, 1);
  const auto a =
      tabulate<double>(540, 330, [&](Index i, Index j) { return even(i, j) / (j < 20 ? 1 : 1e7); });
  const Matrix v(330, 100);
  expect_same_bits(540, 100,
                   [&](auto u) { decompose<double>(context, Matrix(a).storage, {u, v.view}); });
}

TEST_F(SharedPhases, BandFactors) {
  constexpr Index kOrder = 400;
  const Operand<double> a = sparse(thinned(random_hermitian<double>(kOrder, 1)));
  const SparsePattern* const pattern = a.sparse->pattern.get();
  const auto x = random<double>(kOrder, 100, 2);
  expect_same_bits(kOrder, 100, [&](auto y) {
    BandInverse<double> inverse(context, narrow_ordering(monitor, {&pattern, 1}));
    inverse.add(a, 1);
    inverse.factor(std::vector(kOrder, 1.0));
    inverse.apply(x.view, y);
  });
}

TEST_F(SharedPhases, EnvelopeFactors) {
  constexpr Index kOrder = 400;
  const Operand<double> a = tiled(random_hermitian<double>(kOrder, 1));
  const auto x = random<double>(kOrder, 40, 2);
  expect_same_bits(kOrder, 40, [&](auto y) {
    EnvelopeFactor<double> inverse(context, full_ordering(kOrder));
    inverse.add(a, 1);
    inverse.add_identity(kOrder);
    ASSERT_FALSE(inverse.factor_definite());
    inverse.apply(x.view, y);
  });
}

TEST_F(SharedPhases, EveryMethodForAFewEigenpairs) {
  using enum FewMethod;
  constexpr Index kOrder = 400;
  const auto a = thinned(random_hermitian<double>(kOrder, 1));
  for (const Operand<double>& operand : {tiled(a), sparse(a)}) {
    for (const FewMethod method : {Lanczos, Chebyshev, Direct}) {
      FewOptions options{.count = 8, .method = method};
      if (method != Direct) options.max_iterations = 1;
      expect_same_bits(kOrder, 8, [&](auto x) {
        solve_few(context, EigshProblem<double>{operand}, options, x);
      });
    }
    expect_same_bits(kOrder, kOrder, [&](auto full) { add_entries(context, operand, 1, full); });
  }
}

TEST_F(SharedPhases, Chase) {
  constexpr Index kOrder = 400;
  const Operand<double> a = tiled(random_hermitian<double>(kOrder, 1));
  expect_same_bits(kOrder, 24, [&](auto x) {
    const auto operations = make_host_operations<double>(context, kOrder);
    solve_chase<double>(context, *operations, {a},
                        ChaseParameters{.nev = 12, .nex = 12, .tolerance = {1}}, x);
  });
}

TEST_F(SharedPhases, AFewSingularTriplets) {
  const auto a = thinned(random<double>(600, 300, 1));
  const Matrix v(300, 4);
  for (const Operand<double>& operand : {make_operand(context, Matrix(a).storage), sparse(a)}) {
    expect_same_bits(600, 4, [&](auto u) {
      solve_few(context, SvdsProblem<double>{operand}, {.count = 4, .max_iterations = 2}, u,
                v.view);
    });
  }
}

TEST_F(SharedPhases, AScanOfFids) {
  const auto scan = random<Complex>(128, 24, 1);
  expect_same_bits<Complex>(128, 24, [&](auto fids) {
    copy(scan.view, fids);
    fit_scan(context, fids, {128, 64, 4}, Interval{-0.2, 0.2}, {});
  });
}

TEST_F(SharedPhases, Scatters) {
  constexpr Index kChannels = 270;
  for (const double unit : {1.0, 0.3}) {
    const Matrix x = counts(600, kChannels, unit);
    expect_same_bits(kChannels, kChannels, [&](auto covariance) {
      mva::find_covariance(context, *samples_of(context, x), {}, covariance);
    });
  }
  const Matrix x = random<double>(600, kChannels, 1);
  const mva::Affine same = mva::Affine::identity(kChannels);
  expect_same_bits(kChannels, kChannels, [&](auto upper) {
    const auto samples = samples_of(context, x);
    const mva::SplitScatter split(context, mva::samples_of(context, *samples, same),
                                  identity<double>(kChannels).view.leading(16));
    for (Index j = 0; j < kChannels; ++j)
      std::copy_n(split.sum().column(j), j + 1, upper.column(j));
  });
}

TEST_F(SharedPhases, EveryMethodOfPca) {
  using enum mva::PcaMethod;
  for (const mva::PcaMethod method : {Covariance, Gram, Krylov}) {
    const Matrix x = method == Gram ? counts(60, 1100) : counts(1100, 60);
    const Matrix v(x.view.cols, 3);
    for (const bool is_sparse : {false, true}) {
      expect_same_bits(x.view.rows, 3, [&](auto scores) {
        mva::find_components(context, *samples_of(context, x, is_sparse), {.method = method},
                             v.view, mva::Results{scores.data, false, 1, scores.stride});
      });
    }
  }
}

TEST_F(SharedPhases, AStream) {
  const Matrix x = counts(1100, 40, 0.3);
  expect_same_bits(40, 3, [&](auto v) {
    std::vector<double> numbers(mva::RunningSums::numbers(40));
    mva::RunningSums sums(numbers.data(), 40);
    sums.add(context, *samples_of(context, x));
    sums.find_components(context, {}, v);
  });
}

TEST_F(SharedPhases, EveryNmfAlgorithm) {
  const Matrix x = counts(1100, 21);
  const Matrix h(21, 4);
  for (int number = 0; number <= static_cast<int>(mva::NmfAlgorithm::FastHals); ++number) {
    const mva::NmfOptions options{.algorithm = static_cast<mva::NmfAlgorithm>(number),
                                  .max_iterations = 2};
    for (const bool is_sparse : {false, true}) {
      expect_same_bits(1100, 4, [&](auto w) {
        const auto y = mva::load_counts(context, *samples_of(context, x, is_sparse), false);
        mva::factorize(context, *y, options, {w, h.view});
      });
    }
  }
}

TEST_F(SharedPhases, BothIcaAlgorithms) {
  const Matrix z = std::sqrt(3.0) * random<double>(20000, 5, 1);
  const std::array<Index, 4> lags{1, 2, 3, 4};
  expect_same_bits(5, 5, [&](auto r) {
    const mva::Rotation rotation = mva::run_fastica(context, z.view, mva::Contrast::LogCosh,
                                                    random<double>(5, 5, 2).storage, {1e-6, 3});
    copy(rotation.r.view(), r);
  });
  expect_same_bits(
      5, 5, [&](auto r) { copy(mva::run_tdsep(context, z.view, lags, {1e-6, 3}).r.view(), r); });
}

TEST_F(SharedPhases, AnotherThreadStopsASolve) {
  const auto a = random_hermitian<double>(300, 1);
  const Matrix z(300, 300);
  std::jthread stopper;
  monitor.listen([&](const char* /*phase*/, double /*fraction*/) {
    if (!stopper.joinable()) stopper = std::jthread([&] { monitor.cancel(); });
  });
  const auto solve_until_stopped = [&] {
    for (;;) solve<double>({Method::TwoStage, 16, 24, kThreads}, {load(context, a, 16)}, z.view);
  };
  EXPECT_THROW(solve_until_stopped(), Error);
  EXPECT_TRUE(monitor.is_cancelled());
}

}  // namespace
}  // namespace eigenkit::testing
