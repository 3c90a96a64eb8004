#include "binding/iterative_task.hpp"
#include "binding/tasks.hpp"
#include "iterative/chase_solver.hpp"

namespace eigenkit::binding {
namespace {

constexpr Index kMostDegree = 1 << 20;

ChaseParameters read_parameters(const Field& request, Index most_columns) {
  const Field fields = request["parameters"];
  const Index nev = request["nev"].integer(1, most_columns);
  const auto positive = [&](const char* name) {
    const double value = fields[name].number();
    if (value <= 0 || std::isinf(value)) refuse_field(name, "positive and finite");
    return value;
  };
  return {.nev = nev,
          .nex = request["nex"].integer(0, most_columns - nev),
          .tolerance = {.absolute = positive("tol")},
          .max_iterations = fields["maxIter"].integer(0, kMaxExtent),
          .optimizes_degrees = fields["optimization"].boolean(),
          .degree = fields["deg"].integer(1, kMostDegree),
          .max_degree = fields["maxDeg"].integer(1, kMostDegree),
          .extra_degree = fields["degExtra"].integer(0, kMostDegree),
          .lanczos_steps = fields["lanczosIter"].integer(1, kMaxExtent),
          .lanczos_runs = fields["numLanczos"].integer(1, kMaxExtent),
          .qr = {fields["cholqr"].boolean(), fields["cholqr1Threshold"].number()},
          .decaying_rate = positive("decayingRate"),
          .upper_bound_rate = positive("upperbScaleRate"),
          .is_cluster_aware = fields["clusterAwareDegrees"].boolean(),
          .mixes_precision = fields["mixedPrecision"].boolean()};
}

Napi::Object describe(Napi::Env env, const ChaseIteration& iteration, bool is_single_type) {
  Napi::Object object = Napi::Object::New(env);
  object.Set("active", iteration.active);
  object.Set("locked", iteration.locked);
  object.Set("filtered", iteration.filtered);
  object.Set("maxDegree", iteration.max_degree);
  object.Set("maxResidual", iteration.max_residual);
  object.Set("lower", iteration.damped.low);
  object.Set("upper", iteration.damped.high);
  object.Set("precision", iteration.is_single || is_single_type ? "single" : "double");
  object.Set("qr",
             name_among(iteration.qr, {"cholqr1", "cholqr2", "shifted-cholqr2", "householder"}));
  return object;
}

template <Scalar T>
class ChaseTask final : public IterativeTask<T> {
 public:
  explicit ChaseTask(const Field& request) : IterativeTask<T>(request) {
    const Index n = this->order_;
    problem_.is_pseudo_hermitian = request["isPseudoHermitian"].boolean();
    problem_.checks_structure = request["parameters"]["symCheck"].boolean();
    problem_.seed = this->seed_;
    if (problem_.is_pseudo_hermitian && n % 2 != 0)
      refuse_field("order", "even for a pseudo-Hermitian matrix");
    if (!request["checkOnly"].flag())
      parameters_ = read_parameters(request, problem_.is_pseudo_hermitian ? n / 2 : n);
    problem_.checks_structure = problem_.checks_structure || !parameters_;
    this->reserve(n, (problem_.is_pseudo_hermitian ? 5 : 3) * width());

    Triangle triangle = request["triangle"].triangle();
    if (triangle == Triangle::Both && !problem_.checks_structure) triangle = Triangle::Upper;
    h_ = &this->add_operand(
        {"a", "h", n, n,
         problem_.is_pseudo_hermitian ? Symmetry::PseudoHermitian : Symmetry::Hermitian, triangle});
    this->add_start(n);
    vectors_ = Output::matrix<T>(request.value().Env(), n, width());
  }

 private:
  [[nodiscard]] Index width() const {
    return parameters_ ? parameters_->nev + parameters_->nex : 0;
  }

  void solve(const Courier& courier) override {
    ChaseProblem<T> problem = problem_;
    problem.h = this->take(*h_, courier);
    problem.start = this->take_start();
    outcome_ = solve_chase(this->context(), problem, parameters_,
                           packed_view(vectors_.data<T>(), this->order_, width()));
  }

  void fill(Napi::Object response) override {
    this->set_reals(response, "values", outcome_.pairs.values);
    this->set_reals(response, "residuals", outcome_.pairs.residuals);
    response.Set("vectors", vectors_.buffer());
    response.Set("converged", outcome_.is_converged);
    response.Set("lanczosRuns", outcome_.lanczos_runs);
    response.Set("lanczosSteps", outcome_.lanczos_steps);
    Napi::Array history = Napi::Array::New(response.Env());
    for (const ChaseIteration& iteration : outcome_.history)
      history.Set(history.Length(),
                  describe(response.Env(), iteration, std::same_as<T, Single<T>>));
    response.Set("history", history);
  }

  ChaseProblem<T> problem_;
  /// Absent if the matrix is only to be checked.
  std::optional<ChaseParameters> parameters_;
  OperandLoader<T>* h_ = nullptr;
  Output vectors_;
  ChaseOutcome outcome_;
};

}  // namespace

std::unique_ptr<Task> make_chase_task(const Field& request) {
  return make_typed<ChaseTask>(request);
}

}  // namespace eigenkit::binding
