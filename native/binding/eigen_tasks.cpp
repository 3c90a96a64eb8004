#include "binding/eigen_tasks.hpp"

#include <cmath>

#include "binding/output.hpp"
#include "core/machine.hpp"
#include "core/text.hpp"
#include "dense/eigh.hpp"

namespace eigenkit::binding {
namespace {

/// What the two requests share: which eigenpairs are wanted, and where they go.
template <Scalar T>
class EigenTask : public Task {
 protected:
  explicit EigenTask(const Field& request)
      : Task(request),
        order_(request["order"].integer(0, kMaxExtent)),
        wants_vectors_(request["vectors"].boolean()),
        kernels_(request["kernel"].is_present() ? find_kernels(request["kernel"].text())
                                                : *available_kernels().back()) {
    const Index first = request["first"].integer(0, order_);
    selection_.indices = {first, first + request["count"].integer(0, order_ - first)};
    if (const Field range = request["range"]; range.is_present()) {
      is_count_known_ = false;
      selection_.low = range.element(0).number();
      selection_.high = range.element(1).number();
    }
    if (const Field threads = request["threads"]; threads.is_present()) {
      preferences_.threads = static_cast<int>(std::clamp<double>(threads.number(), 1, pool_size()));
    }
  }

  [[nodiscard]] ProblemShape shape(bool is_generalized) const {
    // A range is planned for as a small part of the spectrum, which is what it is used for.
    constexpr Index kPartInRange = 8;
    const Index count = selection_.indices.size() / (is_count_known_ ? 1 : kPartInRange);
    return {order_, wants_vectors_ ? count : 0, is_generalized};
  }

  [[nodiscard]] Context context() { return {kernels_, Team(plan_.threads), monitor()}; }

  /// Allocates the eigenvectors now if that spares the solve a wait for the JavaScript thread.
  void reserve_vectors() {
    if (!wants_vectors_ || !is_count_known_ || request()["donor"].is_present()) return;
    vectors_ = Output(request().value().Env(), bytes_of(selection_.indices.size()));
  }

  /// A donor is taken only here, once the input has passed every check.
  VectorSink<T> sink(const Courier& courier) {
    if (!wants_vectors_) return {};
    return [this, &courier](Index count) {
      if (vectors_.is_empty()) {
        courier([&](Napi::Env /*env*/) {
          vectors_ = Output::taking_over(request()["donor"].value(), bytes_of(count));
        });
      }
      return packed_view(vectors_.data<T>(), order_, count);
    };
  }

  void fill_in(Napi::Object response, const char* method) {
    const Napi::Env env = response.Env();
    const auto values = std::span<const Real<T>>(spectrum_.values)
                            .subspan(spectrum_.selected.begin, spectrum_.selected.size());
    response.Set("dtype", request()["dtype"].value());
    response.Set("order", order_);
    response.Set("values", Output::copy_of(env, values).buffer());
    if (wants_vectors_)
      response.Set("vectors", (order_ > 0 ? std::move(vectors_) : Output(env, 0)).buffer());
    response.Set("method", method);
    response.Set("kernel", std::string(kernels_.name));
    response.Set("threads", plan_.threads);
  }

  Index order_;
  Selection selection_;
  Preferences preferences_;
  Plan plan_;
  Spectrum<Real<T>> spectrum_;

 private:
  [[nodiscard]] Index bytes_of(Index count) const {
    require_memory(static_cast<double>(order_ * count) * sizeof(T), "the result");
    return order_ * count * static_cast<Index>(sizeof(T));
  }

  bool wants_vectors_;
  bool is_count_known_ = true;
  const KernelSet& kernels_;
  Output vectors_;
};

template <Scalar T>
class EighTask final : public EigenTask<T> {
 public:
  explicit EighTask(const Field& request) : EigenTask<T>(request) {
    if (const Field method = request["method"]; method.is_present()) {
      this->preferences_.method = static_cast<Method>(method.choice({"one-stage", "two-stage"}));
    }
    if (const Field bandwidth = request["bandwidth"]; bandwidth.is_present()) {
      this->preferences_.tile_size = bandwidth.integer(1, kMaxExtent);
    }
    const Field named = request["triangle"];
    const auto triangle =
        static_cast<Triangle>(named.is_present() ? 1 + named.choice({"upper", "lower"}) : 0);
    const ProblemShape shape = this->shape(request["b"].is_present());
    require_memory(peak_bytes<T>(shape), "a problem of order " + std::to_string(shape.order));
    this->plan_ = make_plan<T>(shape, this->preferences_);
    a_.emplace("a", shape.order, this->plan_.tile_size, triangle);
    if (shape.is_generalized) b_.emplace("b", shape.order, this->plan_.tile_size, triangle);
  }

  [[nodiscard]] double flops() const override { return 4 * std::pow(this->order_, 3); }

 private:
  bool load_step() override {
    for (const auto& [name, loader] : {std::pair("a", &a_), std::pair("b", &b_)}) {
      if (!*loader || (*loader)->is_done()) continue;
      const Index n = this->order_;
      (*loader)->step(this->context(), this->request()[name].template strided<T>(n, n));
      return false;
    }
    this->reserve_vectors();
    return true;
  }

  void solve(const Courier& courier) override {
    this->spectrum_ = solve_hermitian<T>(this->context(), this->plan_, a_->take(),
                                         b_ ? std::optional(b_->take()) : std::nullopt,
                                         this->selection_, this->sink(courier));
  }

  void fill(Napi::Object response) override {
    this->fill_in(response, this->plan_.method == Method::OneStage ? "one-stage" : "two-stage");
  }

  std::optional<HermitianLoader<T>> a_;
  std::optional<HermitianLoader<T>> b_;
};

template <RealScalar R>
class TridiagonalTask final : public EigenTask<R> {
 public:
  explicit TridiagonalTask(const Field& request) : EigenTask<R>(request) {
    const ProblemShape shape = this->shape(false);
    require_memory(tridiagonal_peak_bytes<R>(shape),
                   "a problem of order " + std::to_string(shape.order));
    this->plan_ = make_plan<R>(shape, this->preferences_);
  }

  [[nodiscard]] double flops() const override {
    const auto n = static_cast<double>(this->order_);
    return n * n * static_cast<double>(100 + this->shape(false).vectors);
  }

 private:
  void copy_checked(const char* name, Index count, std::vector<R>& to) const {
    const Field field = this->request()[name];
    const std::span<const R> from = field.scalars<R>();
    field.require_length(std::ssize(from), count);
    std::copy_n(from.begin(), count, to.begin());
    const auto bad = std::find_if(to.begin(), to.end(), [](R x) { return !std::isfinite(x); });
    if (bad == to.end()) return;
    throw Error(ErrorCode::NotFinite, name + ("[" + std::to_string(bad - to.begin())) + "] is " +
                                          to_text(*bad) + "; every entry must be finite");
  }

  bool load_step() override {
    t_ = Tridiagonal<R>(this->order_);
    copy_checked("diagonal", this->order_, t_.diagonal);
    copy_checked("offDiagonal", std::max<Index>(this->order_ - 1, 0), t_.off_diagonal);
    this->reserve_vectors();
    return true;
  }

  void solve(const Courier& courier) override {
    this->spectrum_ =
        solve_tridiagonal<R>(this->context(), std::move(t_), this->selection_, this->sink(courier));
  }

  void fill(Napi::Object response) override { this->fill_in(response, "divide-and-conquer"); }

  Tridiagonal<R> t_{0};
};

}  // namespace

std::unique_ptr<Task> make_eigh_task(const Field& request) {
  return with_scalar_type(request["dtype"], [&]<Scalar T>() -> std::unique_ptr<Task> {
    return std::make_unique<EighTask<T>>(request);
  });
}

std::unique_ptr<Task> make_tridiagonal_task(const Field& request) {
  if (request["dtype"].choice({"float32", "float64"}) == 0) {
    return std::make_unique<TridiagonalTask<float>>(request);
  }
  return std::make_unique<TridiagonalTask<double>>(request);
}

}  // namespace eigenkit::binding
