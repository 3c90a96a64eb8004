// The requests of `eigh` and `eighTridiagonal`.
#include <cmath>

#include "binding/output.hpp"
#include "binding/tasks.hpp"
#include "binding/tridiagonal_fields.hpp"
#include "binding/tuning.hpp"
#include "core/machine.hpp"
#include "dense/definite.hpp"
#include "dense/definite_tridiagonal.hpp"
#include "device/eigh.hpp"

namespace eigenkit::binding {
namespace {

/// What the two requests share: which eigenpairs are wanted, and where they go.
template <Scalar T>
class EigenTask : public Task {
 protected:
  explicit EigenTask(const Field& request)
      : Task(request),
        accuracy_(read_accuracy(request)),
        wants_vectors_(request["vectors"].boolean()) {
    const Index first = request["first"].integer(0, order_);
    selection_.indices = {first, first + request["count"].integer(0, order_ - first)};
    selection_.has_all_values = request["allValues"].flag();
    for (const char* name : {"allValues", "device", "form"}) {
      if (is_relative() && request[name].is_present())
        refuse_field(name, "absent for relative accuracy");
    }
    if (const Field range = request["range"]; range.is_present()) {
      is_count_known_ = false;
      selection_.low = range.element(0).number();
      selection_.high = range.element(1).number();
    }
  }

  [[nodiscard]] bool is_relative() const { return accuracy_ == Accuracy::Relative; }
  [[nodiscard]] bool wants_vectors() const { return wants_vectors_; }

  [[nodiscard]] ProblemShape shape(bool is_generalized) const {
    // A range is planned for as a small part of the spectrum, which is what it is used for.
    constexpr Index kPartInRange = 8;
    const Index count = selection_.indices.size() / (is_count_known_ ? 1 : kPartInRange);
    return {order_, wants_vectors_ ? count : 0, is_generalized};
  }

  /// Refuses a problem that needs too much memory, and plans any other.
  Plan make_affordable_plan(const ProblemShape& shape, Preferences preferences, double bytes) {
    const std::string problem = "a problem of order " + std::to_string(order_);
    if (is_relative()) require_memory(bytes, problem, "leave out accuracy: 'relative'");
    require_memory(bytes, problem);
    preferences.accuracy = accuracy_;
    preferences.threads = threads_;
    const Plan plan = make_plan<T>(shape, preferences);
    threads_ = plan.threads;
    return plan;
  }

  /// Allocates the eigenvectors now if that spares the solve a wait for the JavaScript thread.
  void reserve_vectors() {
    const Field donor = request()["donor"];
    if (!wants_vectors_ || (order_ > 0 && (!is_count_known_ || donor.is_present()))) return;
    vectors_ = Output::matrix<T>(donor.value().Env(), order_, selection_.indices.size());
  }

  /// A donor is taken only here, once the input has passed every check.
  VectorSink<T> sink(const Courier& courier) {
    if (!wants_vectors_) return {};
    return [this, &courier](Index count) {
      if (vectors_.is_empty()) {
        const Index bytes = Output::checked_bytes(order_ * count, sizeof(T));
        courier([&](Napi::Env /*env*/) {
          vectors_ = Output::taking_over(request()["donor"].value(), bytes);
        });
      }
      return packed_view(vectors_.data<T>(), order_, count);
    };
  }

  void fill_in(Napi::Object response, const char* method) {
    std::span<const Real<T>> values = spectrum_.values;
    if (!selection_.has_all_values)
      values = values.subspan(spectrum_.selected.begin, spectrum_.selected.size());
    response.Set("values", Output::copy_of(response.Env(), values).buffer());
    if (wants_vectors_) response.Set("vectors", vectors_.buffer());
    response.Set("method", method);
  }

  Selection selection_;
  Spectrum<Real<T>> spectrum_;

 private:
  Accuracy accuracy_;
  bool wants_vectors_;
  bool is_count_known_ = true;
  Output vectors_;
};

template <Scalar T>
class EighTask final : public EigenTask<T> {
 public:
  explicit EighTask(const Field& request) : EigenTask<T>(request) {
    const ProblemShape shape = this->shape(request["b"].is_present());
    if (const Field form = request["form"]; form.is_present()) read_form(form, shape);
    plan_ = this->make_affordable_plan(
        shape, read_preferences(request),
        this->is_relative() ? definite_peak_bytes<T>(shape) : peak_bytes<T>(shape));
    const Triangle triangle = request["triangle"].triangle();
    a_ = std::make_unique<TileLoader<T>>("a", shape.order, plan_.tile_size, triangle);
    if (!shape.is_generalized) return;
    b_ = std::make_unique<TileLoader<T>>(
        "b", shape.order, plan_.tile_size, wants_factor_ ? Triangle::Upper : triangle,
        is_factor_given_ ? Structure::UpperTriangular : Structure::Hermitian);
  }

  [[nodiscard]] double flops() const override {
    return (this->is_relative() ? 40 : 4) * std::pow(this->order_, 3);
  }

 private:
  void read_form(const Field& form, const ProblemShape& shape) {
    is_skew_ = form["skew"].flag();
    band_width_ = form["inputBandwidth"].optional_size(std::max<Index>(shape.order, 1));
    if (is_skew_ && RealScalar<T>) refuse_field("dtype", "complex for a skew-symmetric matrix");
    if (band_width_ && shape.is_generalized) refuse_field("b", "absent for a band matrix");
    if (const Field factor = form["inverseFactor"]; factor.is_present()) {
      if (!shape.is_generalized) refuse_field("b", "present to have a factor");
      wants_factor_ = factor.choice({"given", "wanted"}) == 1;
      is_factor_given_ = !wants_factor_;
    }
  }

  void load_from(TileLoader<T>& loader, const Field& input, bool is_skew) {
    const Index n = this->order_;
    if constexpr (ComplexScalar<T>) {
      if (is_skew) return loader.step(this->context(), SkewView<T>{input.strided<Real<T>>(n, n)});
    }
    loader.step(this->context(), input.strided<T>(n, n));
  }

  bool load_step() override {
    const Field request = this->request();
    if (!a_->is_done()) {
      load_from(*a_, request["a"], is_skew_);
    } else if (b_ && !b_->is_done()) {
      load_from(*b_, request["b"], false);
    } else {
      this->reserve_vectors();
      if (wants_factor_)
        factor_ = Output::matrix<T>(request.value().Env(), this->order_, this->order_);
      return true;
    }
    return false;
  }

  void solve(const Courier& courier) override {
    HermitianProblem<T> problem{
        .a = a_->take(), .is_b_inverse_factor = is_factor_given_, .band_width = band_width_};
    if (b_) problem.b = b_->take();
    if (wants_factor_)
      problem.inverse_factor = packed_view(factor_.data<T>(), this->order_, this->order_);
    const VectorSink<T> sink = this->sink(courier);
    this->spectrum_ = this->use_device()
                          ? device::solve_hermitian<T>(this->context(), std::move(problem),
                                                       this->selection_, sink)
                          : solve_hermitian<T>(this->context(), plan_, std::move(problem),
                                               this->selection_, sink);
  }

  void fill(Napi::Object response) override {
    const Method method = this->wants_device() ? Method::OneStage : plan_.method;
    this->fill_in(response, this->is_relative() ? "jacobi" : method_name(method));
    if (wants_factor_) response.Set("inverseFactor", factor_.buffer());
  }

  Plan plan_;
  bool is_skew_ = false;
  bool wants_factor_ = false;
  bool is_factor_given_ = false;
  std::optional<Index> band_width_;
  std::unique_ptr<TileLoader<T>> a_;
  std::unique_ptr<TileLoader<T>> b_;
  Output factor_;
};

template <RealScalar R>
class TridiagonalTask final : public EigenTask<R> {
 public:
  explicit TridiagonalTask(const Field& request) : EigenTask<R>(request) {
    const ProblemShape shape = this->shape(false);
    this->make_affordable_plan(
        shape, {},
        is_filled_in() ? definite_peak_bytes<R>(shape) : tridiagonal_peak_bytes<R>(shape));
  }

  [[nodiscard]] double flops() const override {
    const auto n = static_cast<double>(this->order_);
    if (this->is_relative()) return n * n * (is_filled_in() ? 40 * n : 1000);
    return n * n * static_cast<double>(100 + this->shape(false).vectors);
  }

 private:
  [[nodiscard]] bool is_filled_in() const { return this->is_relative() && this->wants_vectors(); }

  bool load_step() override {
    t_ = read_tridiagonal<R>(this->request(), this->order_);
    this->reserve_vectors();
    return true;
  }

  void solve(const Courier& courier) override {
    if (this->is_relative()) {
      this->spectrum_ =
          solve_definite_tridiagonal(this->context(), t_, this->selection_, this->sink(courier));
      return;
    }
    const auto solver = this->use_device() ? device::solve_tridiagonal<R> : solve_tridiagonal<R>;
    this->spectrum_ = solver(this->context(), std::move(t_), this->selection_, this->sink(courier));
  }

  void fill(Napi::Object response) override {
    this->fill_in(response, this->is_relative() ? "bisection" : "divide-and-conquer");
  }

  Tridiagonal<R> t_{0};
};

}  // namespace

std::unique_ptr<Task> make_eigh_task(const Field& request) { return make_typed<EighTask>(request); }

std::unique_ptr<Task> make_tridiagonal_task(const Field& request) {
  if (request["dtype"].choice({"float32", "float64"}) == 0) {
    return std::make_unique<TridiagonalTask<float>>(request);
  }
  return std::make_unique<TridiagonalTask<double>>(request);
}

}  // namespace eigenkit::binding
