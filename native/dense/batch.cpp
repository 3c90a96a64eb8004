#include "dense/batch.hpp"

#include <bit>
#include <mutex>

#include "core/error.hpp"
#include "dense/eigh.hpp"
#include "dense/normalize.hpp"

namespace eigenkit {
namespace {

/// Beyond this order the lanes' matrices leave the second-level cache, and QL iteration has about
/// twice the flops of divide and conquer.
constexpr Index kMaxLaneOrder = 64;
/// The work in one task, as a sum of the cubes of orders: about 50 µs.
constexpr Index kCubesPerTask = 1 << 14;

template <Scalar T>
Index real_lanes(const Kernels<T>& kernels) {
  return kernels.lanes * kParts<T>;
}

template <Scalar T>
Index matrices_per_task(const Batch<T>& batch, Index group) {
  const Index order = std::clamp<Index>(batch.order, 1, kCubesPerTask);
  return round_up(ceil_div(kCubesPerTask, order * order * order), group);
}

/// Solves matrix `index` with the general solver, whose phases are not those of the batch.
template <Scalar T>
void solve_alone(const Context& outer, const Plan& plan, const Batch<T>& batch, Index index) {
  Monitor monitor(&outer.monitor);
  const Context context{outer.kernel_set, Team(plan.threads), monitor};
  const Index n = batch.order;
  const MatrixView<T> matrix = packed_view(batch.matrices + index * n * n, n, n);
  const StridedView<T> by_columns{matrix.data, 1, n};
  const VectorSink<T> in_place = [&](Index /*count*/) { return matrix; };
  try {
    TileLoader<T> loader("a", n, plan.tile_size, batch.triangle);
    while (!loader.is_done())
      loader.step(context, batch.is_row_major ? by_columns.transposed() : by_columns);
    const auto spectrum = solve_hermitian<T>(context, plan, {loader.take()}, {{0, n}},
                                             batch.wants_vectors ? in_place : VectorSink<T>{});
    std::copy(spectrum.values.begin(), spectrum.values.end(), batch.values + index * n);
  } catch (const Error& error) {
    outer.monitor.checkpoint();
    throw ItemError(index, "matrix", error);
  }
}

/// Solves the matrices of `range`, one in each lane. Returns a bit for each that was declined.
template <Scalar T>
std::uint32_t solve_group(const Kernels<T>& kernels, const Batch<T>& batch, Range range, T* work) {
  LaneProblems<T> group{batch, asymmetry_tolerance<T>(batch.order),
                        static_cast<Real<T>>(kTiedFraction * kTiedFraction), work};
  group.matrices += range.begin * batch.order * batch.order;
  group.values += range.begin * batch.order;
  group.count = range.size();
  return kernels.solve_lanes(group);
}

template <Scalar T>
void solve_in_lanes(const Context& context, const Plan& single, const Batch<T>& batch, Range range,
                    T* work) {
  const Kernels<T>& kernels = context.kernels<T>();
  for (Index first = range.begin; first < range.end; first += real_lanes(kernels)) {
    const Range group{first, std::min(first + real_lanes(kernels), range.end)};
    // The general solver solves what the lanes decline, or says what is wrong with it.
    for (auto bits = solve_group(kernels, batch, group, work); bits != 0; bits &= bits - 1) {
      solve_alone(context, single, batch, first + std::countr_zero(bits));
    }
  }
}

}  // namespace

template <Scalar T>
BatchPlan make_batch_plan(const Batch<T>& batch, const Kernels<T>& kernels, int threads) {
  constexpr Index kMatricesPerThread = 4;  // With fewer, threads would idle at the end.
  const Index n = batch.order;
  const Index lanes = real_lanes(kernels);
  BatchPlan plan;
  plan.uses_lanes = n <= (batch.count >= lanes ? kMaxLaneOrder : kMaxLoneLaneOrder);
  const bool takes_turns = !plan.uses_lanes && batch.count < kMatricesPerThread * threads;
  plan.single =
      make_plan<T>({n, batch.wants_vectors ? n : 0}, {.threads = takes_turns ? threads : 1});
  const Index tasks = ceil_div(batch.count, matrices_per_task(batch, plan.uses_lanes ? lanes : 1));
  plan.threads = plan.single.threads > 1 ? plan.single.threads
                                         : static_cast<int>(std::clamp<Index>(tasks, 1, threads));
  return plan;
}

template <Scalar T>
bool solve_in_one_lane(const Kernels<T>& kernels, const Batch<T>& batch) {
  const Buffer<T> work(real_lanes(kernels), lane_work(batch.order));
  return solve_group(kernels, batch, {0, 1}, work.data()) == 0;
}

template <Scalar T>
void solve_batch(const Context& context, const BatchPlan& plan, const Batch<T>& batch) {
  if (batch.order == 0) return;
  const Index lanes = real_lanes(context.kernels<T>());
  const Index grain = matrices_per_task(batch, plan.uses_lanes ? lanes : 1);
  const Team team = context.team.only_if(plan.single.threads == 1);
  const Buffer<T> work(plan.uses_lanes ? lanes * lane_work(batch.order) : 0, team.size());

  // A failure stops only the tasks after it, so the first bad matrix is found whatever the timing.
  std::mutex mutex;
  Index first_bad = batch.count;
  std::exception_ptr failure;
  try {
    team.for_each(ceil_div(batch.count, grain), [&](Index task, int slot) {
      const Range range{task * grain, std::min((task + 1) * grain, batch.count)};
      context.monitor.advance(static_cast<double>(range.begin), static_cast<double>(batch.count));
      try {
        if (plan.uses_lanes)
          return solve_in_lanes(context, plan.single, batch, range, work.column(slot));
        for (Index index = range.begin; index < range.end; ++index)
          solve_alone(context, plan.single, batch, index);
      } catch (const ItemError& error) {
        const std::scoped_lock lock(mutex);
        if (error.index() < first_bad)
          std::tie(first_bad, failure) = std::pair(error.index(), std::current_exception());
        throw;
      }
    });
  } catch (const ItemError&) {
    std::rethrow_exception(failure);
  }
}

#define INSTANTIATE(T)                                                         \
  template bool solve_in_one_lane(const Kernels<T>&, const Batch<T>&);         \
  template BatchPlan make_batch_plan(const Batch<T>&, const Kernels<T>&, int); \
  template void solve_batch(const Context&, const BatchPlan&, const Batch<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
