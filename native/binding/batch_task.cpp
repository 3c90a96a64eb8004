// The request of `eighBatch`. The input is copied to where its eigenvectors go, and solved in
// place.
#include <cmath>

#include "binding/output.hpp"
#include "binding/tasks.hpp"
#include "binding/tuning.hpp"
#include "core/machine.hpp"
#include "dense/batch.hpp"

namespace eigenkit::binding {
namespace {

/// A huge page for each thread, since touching new memory is most of the cost of the copy.
constexpr Index kBytesPerCopy = Index{2} << 20;

template <Scalar T>
class BatchTask final : public Task {
 public:
  explicit BatchTask(const Field& request)
      : Task(request),
        batch_{.count = request["count"].integer(0, Index{1} << 53),
               .order = order_,
               .is_row_major = request["isRowMajor"].boolean(),
               .wants_vectors = request["vectors"].boolean(),
               .triangle = request["triangle"].triangle()} {
    const double rows = static_cast<double>(batch_.count) * static_cast<double>(order_);
    require_memory(
        rows * static_cast<double>(order_ + 1) * sizeof(T) + peak_bytes<T>({order_, order_}),
        "the batch");
    plan_ = make_batch_plan(batch_, context().template kernels<T>(), threads_);
    threads_ = plan_.threads;

    const Napi::Env env = request.value().Env();
    const Index columns = batch_.count * order_;
    values_ = Output::matrix<Real<T>>(env, columns, 1);
    if (batch_.wants_vectors) {
      vectors_ = Output::matrix<T>(env, order_, columns);
    } else {
      copy_ = Buffer<T>(order_, columns);
    }
    batch_.values = values_.data<Real<T>>();
    batch_.matrices = batch_.wants_vectors ? vectors_.data<T>() : copy_.data();
  }

  [[nodiscard]] double flops() const override {
    return 10 * std::pow(order_, 3) * static_cast<double>(batch_.count);
  }

 private:
  bool load_step() override {
    constexpr Index kGrain = kBytesPerCopy / sizeof(T);
    const Index total = batch_.count * order_ * order_;
    const Field field = request()["data"];
    const std::span<const T> data = field.scalars<T>();
    field.require_length(std::ssize(data), total);
    const Index count = std::min(total - copied_, kGrain * threads_);
    Team(threads_).for_each_range(count, kGrain, [&](Range range, int /*slot*/) {
      const Index start = copied_ + range.begin;
      std::copy_n(data.data() + start, range.size(), batch_.matrices + start);
    });
    copied_ += count;
    return copied_ == total;
  }

  void solve(const Courier& /*courier*/) override {
    monitor().phase("batch", [&] { solve_batch(context(), plan_, batch_); });
    copy_ = {};
  }

  void fill(Napi::Object response) override {
    response.Set("values", values_.buffer());
    if (batch_.wants_vectors) response.Set("vectors", vectors_.buffer());
    response.Set("method", plan_.uses_lanes ? "lanes" : method_name(plan_.single.method));
  }

  Batch<T> batch_;
  BatchPlan plan_;
  Output values_;
  Output vectors_;
  Buffer<T> copy_;
  Index copied_ = 0;
};

}  // namespace

std::unique_ptr<Task> make_batch_task(const Field& request) {
  return make_typed<BatchTask>(request);
}

}  // namespace eigenkit::binding
