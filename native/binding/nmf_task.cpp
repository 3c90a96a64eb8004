// The request of `nmf`.
#include "binding/samples_task.hpp"
#include "binding/tasks.hpp"
#include "core/machine.hpp"
#include "dense/scaling.hpp"
#include "mva/nmf.hpp"

namespace eigenkit::binding {
namespace {

std::optional<double> read_parameter(const Field& parameters, const char* name) {
  const std::optional<double> value = parameters[name].optional_number();
  if (value && (*value < 0 || !is_finite(*value))) refuse_field(name, "finite, and not negative");
  return value;
}

mva::NmfOptions read_options(const Field& request) {
  const Field parameters = request["parameters"];
  return {
      .algorithm = static_cast<mva::NmfAlgorithm>(
          request["algorithm"].choice({"HALS", "NMF", "NMFKL", "SNMF", "RRI", "ALS", "GDCLS",
                                       "GDCLS_L1", "FNMAI", "FNMAI_SPARSE", "NNSC", "FastHALS"})),
      .parameters = {read_parameter(parameters, "ridge"), read_parameter(parameters, "sparsity"),
                     read_parameter(parameters, "step"), parameters["sweeps"].optional_size(),
                     read_parameter(parameters, "damping")},
      .start = static_cast<mva::NmfStart>(request["start"].choice({"random", "nndsvd", "nndsvda"})),
      .seed = request["seed"].seed(),
      .has_w = request["w"].is_present(),
      .has_h = request["h"].is_present(),
      .fits_start = request["fitsStart"].flag(),
      .fixes_h = request["fixesH"].flag(),
      .tol = request["tol"].number(),
      .stops_as_pymca = request["stopsAsPyMca"].flag(),
      .max_iterations = request["maxIterations"].integer(0, kMaxExtent)};
}

void require_non_negative(const Context& context, const char* name, MatrixView<double> start) {
  for (Index j = 0; j < start.cols; ++j) {
    context.monitor.checkpoint();
    for (Index i = 0; i < start.rows; ++i) {
      if (start(i, j) >= 0) continue;
      throw Error(ErrorCode::InvalidArgument,
                  quote_entry(name, i, j, start(i, j)) + "; a factor has no negative entry");
    }
  }
}

class NmfTask final : public SamplesTask {
 public:
  explicit NmfTask(const Field& request)
      : SamplesTask(request),
        options_(read_options(request)),
        count_(request["count"].integer(
            1, options_.fixes_h ? kMaxExtent : std::min(samples(), channels()))) {
    const bool is_solvable = options_.algorithm == mva::NmfAlgorithm::Hals ||
                             options_.algorithm == mva::NmfAlgorithm::NmfKl;
    if (options_.fixes_h && !(options_.has_h && is_solvable))
      refuse_field("fixesH", "given with h, for HALS or NMFKL");
    const auto length = static_cast<double>(7 * samples() + (34 + 2 * threads_) * channels() +
                                            (4 + threads_) * count_);
    require_memory(length * static_cast<double>(count_) * sizeof(double),
                   std::to_string(count_) + " components", "ask for fewer");
    results_ = allocate_results(w_, count_);
    h_ = Output::matrix<double>(request.value().Env(), channels(), count_);
    if (options_.has_w) given_w_.emplace(checked_matrix(request["w"], "w", samples(), count_));
    if (options_.has_h) given_h_.emplace(checked_matrix(request["h"], "h", count_, channels()));
  }

  [[nodiscard]] double flops() const override {
    return entries() * static_cast<double>(4 * count_ + 20) *
           static_cast<double>(std::min<Index>(options_.max_iterations, 200) + 10);
  }

 private:
  bool load_step() override {
    return SamplesTask::load_step() && (!given_w_ || load_matrix(*given_w_, "w")) &&
           (!given_h_ || load_matrix(*given_h_, "h"));
  }

  void solve(const Courier& courier) override {
    const Context working = context();
    // Columns a power of two apart would share the few places that a cache has for them.
    const auto w = Buffer<double>::zeros(mva::padded_length<double>(samples()), count_);
    const mva::Factors factors{w.view().row_range({0, samples()}),
                               packed_view(h_.data<double>(), channels(), count_)};
    if (given_w_) {
      require_non_negative(working, "w", given_w_->view());
      copy(given_w_->take().view(), factors.w);
    }
    if (given_h_) {
      require_non_negative(working, "h", given_h_->view());
      copy_adjoint(given_h_->take().view(), factors.h);
    }
    const auto y = monitor().phase(
        "load", [&] { return mva::load_counts(working, take_samples(courier), is_single_); });
    total_ = std::ldexp(y->sum, y->exponent);
    report_ = mva::factorize(working, *y, options_, factors);
    const double largest = largest_part(working.kernels<double>(), factors.h);
    if (!results_.store(0, factors.w) ||
        !is_finite(is_single_ ? static_cast<float>(largest) : largest))
      results_.refuse();
  }

  void fill(Napi::Object response) override {
    response.Set("w", w_.buffer());
    response.Set("h", h_.buffer());
    response.Set("objective", report_.objective);
    response.Set("converged", report_.is_converged);
    response.Set("total", total_);
    set_numbers(response, "history", report_.history);
  }

  mva::NmfOptions options_;
  Index count_;
  std::optional<GeneralLoader<double>> given_w_;
  std::optional<GeneralLoader<double>> given_h_;
  Output w_;
  Output h_;
  mva::Results results_;
  mva::NmfReport report_;
  double total_ = 0;
};

}  // namespace

std::unique_ptr<Task> make_nmf_task(const Field& request) {
  return std::make_unique<NmfTask>(request);
}

}  // namespace eigenkit::binding
