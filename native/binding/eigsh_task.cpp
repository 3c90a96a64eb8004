#include "binding/callback.hpp"
#include "binding/iterative_task.hpp"
#include "binding/tasks.hpp"
#include "iterative/eigsh.hpp"

namespace eigenkit::binding {
namespace {

template <Scalar T>
class EigshTask final : public IterativeTask<T> {
 public:
  explicit EigshTask(const Field& request)
      : IterativeTask<T>(request),
        options_(this->read_options(this->order_)),
        near_(request["near"].optional_number()),
        wants_vectors_(request["vectors"].boolean()) {
    const Index n = this->order_;
    this->reserve(n, options_.count);
    const auto shape = [&, triangle = request["triangle"].triangle()](const char* name) {
      return OperandShape{name, name, n, n, Symmetry::Hermitian, triangle, Scaling::AsGiven};
    };
    a_ = &this->add_operand(shape("a"));
    if (request["b"].is_present()) b_ = &this->add_operand(shape("b"));
    if (const Field solve = request["solve"]; near_ && solve.is_present())
      solve_.emplace(solve, shape("solve"));
    if (near_ && options_.method == FewMethod::Chebyshev)
      refuse_field("near", "absent for the method 'chebyshev'");
    this->add_start(n);
    vectors_ = Output::matrix<T>(request.value().Env(), n, options_.count);
  }

 private:
  void solve(const Courier& courier) override {
    EigshProblem<T> problem{
        .a = this->take(*a_, courier), .near = near_, .start = this->take_start()};
    if (b_) problem.b = this->take(*b_, courier);
    if (solve_) {
      problem.solve = [&](int exponent) {
        return solve_->make_operator(this->context(), courier, exponent);
      };
    }
    report_ = solve_few(this->context(), std::move(problem), options_,
                        packed_view(vectors_.data<T>(), this->order_, options_.count));
  }

  void fill(Napi::Object response) override {
    this->fill_report(response, report_);
    this->set_reals(response, "bounds", report_.bounds);
    if (report_.shift) response.Set("shift", *report_.shift);
    if (report_.unresolved) response.Set("unresolved", *report_.unresolved);
    if (wants_vectors_) response.Set("vectors", vectors_.buffer());
    if (report_.inverse)
      response.Set("inverse", name_among(*report_.inverse,
                                         {"dense", "banded", "conjugate-gradient", "caller"}));
  }

  FewOptions options_;
  std::optional<double> near_;
  bool wants_vectors_;
  OperandLoader<T>* a_ = nullptr;
  OperandLoader<T>* b_ = nullptr;
  std::optional<CallbackLoader<T>> solve_;
  Output vectors_;
  EigshReport report_;
};

}  // namespace

std::unique_ptr<Task> make_eigsh_task(const Field& request) {
  return make_typed<EigshTask>(request);
}

}  // namespace eigenkit::binding
