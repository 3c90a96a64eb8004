// The requests of `svd` and `svds`.
#include "binding/iterative_task.hpp"
#include "binding/singular_outputs.hpp"
#include "binding/tasks.hpp"
#include "binding/tuning.hpp"
#include "iterative/svds.hpp"

namespace eigenkit::binding {
namespace {

template <Scalar T>
class SvdTask final : public Task {
 public:
  explicit SvdTask(const Field& request)
      : Task(request),
        rows_(request["rows"].integer(0, kMaxExtent)),
        wants_vectors_(request["vectors"].boolean()),
        accuracy_(read_accuracy(request)) {
    constexpr Index kEntriesPerThread = 1 << 13;
    const Index count = wants_vectors_ ? std::min(rows_, order_) : 0;
    require_memory(svd_peak_bytes<T>(rows_, order_, count, accuracy_),
                   "a " + std::to_string(rows_) + " × " + std::to_string(order_) + " matrix",
                   "use svds for a few singular values");
    threads_ = static_cast<int>(std::clamp<Index>(rows_ * order_ / kEntriesPerThread, 1, threads_));
    a_ = std::make_unique<GeneralLoader<T>>("a", rows_, order_, Triangle::Both);
    vectors_.allocate(request.value().Env(), rows_, order_, count);
  }

  [[nodiscard]] double flops() const override {
    return 20 * static_cast<double>(rows_ * order_) * static_cast<double>(std::min(rows_, order_));
  }

 private:
  bool load_step() override {
    if (!a_->is_done()) a_->step(context(), request()["a"].template strided<T>(rows_, order_));
    return a_->is_done();
  }

  void solve(const Courier& /*courier*/) override {
    values_ = decompose(context(), a_->take(), vectors_.views, accuracy_);
  }

  void fill(Napi::Object response) override {
    response.Set("values", Output::copy_of<Real<T>>(response.Env(), values_).buffer());
    if (wants_vectors_) vectors_.fill(response);
  }

  Index rows_;
  bool wants_vectors_;
  Accuracy accuracy_;
  std::unique_ptr<GeneralLoader<T>> a_;
  SingularOutputs<T> vectors_;
  std::vector<Real<T>> values_;
};

PropackSettings read_propack(const Field& fields) {
  const auto unless_false = [&](const char* name) {
    return !fields[name].is_present() || fields[name].boolean();
  };
  return {fields["restarts"].boolean(),
          fields["shifts"].optional_size(),
          fields["minRelgap"].optional_number().value_or(0),
          {fields["delta"].optional_number(), fields["eta"].optional_number(), unless_false("cgs"),
           unless_false("elr"), fields["anorm"].optional_number().value_or(0)}};
}

template <Scalar T>
class SvdsTask final : public IterativeTask<T> {
 public:
  explicit SvdsTask(const Field& request)
      : IterativeTask<T>(request), wants_vectors_(request["vectors"].boolean()) {
    const Index rows = request["rows"].integer(1, kMaxExtent);
    const Index cols = this->order_;
    options_ = this->read_options(std::min(rows, cols));
    if (options_.end == End::LargestMagnitude) refuse_field("which", "'smallest' or 'largest'");
    if (options_.method == FewMethod::Chebyshev) refuse_field("method", "'lanczos' or 'direct'");
    if (const Field propack = request["propack"]; propack.is_present())
      propack_ = read_propack(propack);
    this->reserve(rows + cols, options_.count);
    a_ = &this->add_operand({.rows = rows, .cols = cols});
    this->add_start(propack_ ? rows : cols);
    vectors_.allocate(request.value().Env(), rows, cols, options_.count);
  }

 private:
  void solve(const Courier& courier) override {
    const SvdsProblem<T> problem{this->take(*a_, courier), a_->gives_adjoint(), this->take_start(),
                                 propack_};
    report_ = solve_few(this->context(), problem, options_, vectors_.views.u, vectors_.views.v);
  }

  void fill(Napi::Object response) override {
    this->fill_report(response, report_);
    if (wants_vectors_) vectors_.fill(response);
  }

  bool wants_vectors_;
  FewOptions options_;
  std::optional<PropackSettings> propack_;
  OperandLoader<T>* a_ = nullptr;
  SingularOutputs<T> vectors_;
  FewReport report_;
};

}  // namespace

std::unique_ptr<Task> make_svd_task(const Field& request) { return make_typed<SvdTask>(request); }
std::unique_ptr<Task> make_svds_task(const Field& request) { return make_typed<SvdsTask>(request); }

}  // namespace eigenkit::binding
