// The requests of `eigenkit/hlsvd`.
#include "binding/errors.hpp"
#include "binding/singular_outputs.hpp"
#include "binding/tasks.hpp"
#include "core/machine.hpp"
#include "signal/scan.hpp"

namespace eigenkit::binding {
namespace {

constexpr std::array<std::pair<const char*, double Line::*>, 4> kLineFields{
    {{"frequencies", &Line::frequency},
     {"dampings", &Line::damping},
     {"amplitudes", &Line::amplitude},
     {"phases", &Line::phase}}};

template <ComplexScalar T>
class HlsvdTask final : public Task {
 public:
  explicit HlsvdTask(const Field& request)
      : Task(request),
        count_(request["count"].integer(0, kMaxExtent)),
        is_batch_(request["isBatch"].boolean()) {
    constexpr Index kPointsPerThread = 4096;
    settings_.points = request["points"].integer(2, order_);
    const Index m = request["m"].integer(0, settings_.points - 2);
    settings_.rows = settings_.points - m;
    settings_.sought = request["sought"].integer(1, std::min(m + 1, settings_.rows - 1));
    settings_.is_dense = request["isDense"].flag();
    settings_.epsilon = kEpsilon<T>;
    if (const Field band = request["band"]; band.is_present())
      band_ = {band.element(0).number(), band.element(1).number()};

    const Index shares = count_ > 1           ? count_
                         : settings_.is_dense ? threads_
                                              : settings_.points / kPointsPerThread;
    threads_ = static_cast<int>(std::clamp<Index>(shares, 1, threads_));
    const double per_fid =
        static_cast<double>(order_) * sizeof(T) + 100 * static_cast<double>(settings_.sought);
    require_memory(
        static_cast<double>(count_) * per_fid +
            static_cast<double>(std::min<Index>(threads_, count_)) * hlsvd_peak_bytes(settings_),
        "a fit of " + std::to_string(settings_.sought) + " lines to " +
            std::to_string(settings_.points) + " points",
        "fit fewer points or lines");
    const Napi::Env env = request.value().Env();
    fids_ = Output::matrix<T>(env, order_, count_);
    wants_vectors_ = count_ == 1 && request["vectors"].flag();
    if (wants_vectors_) vectors_.allocate(env, settings_.rows, m + 1, settings_.sought);
  }

  [[nodiscard]] double flops() const override {
    const double width = settings_.is_dense ? std::pow(settings_.rows, 2)
                                            : 3e3 * static_cast<double>(settings_.sought);
    return static_cast<double>(count_) * static_cast<double>(settings_.points) * width;
  }

 private:
  bool load_step() override {
    const Field data = request()["data"];
    const std::span<const T> from = data.scalars<T>();
    data.require_length(std::ssize(from), order_ * count_);
    const Index length = std::min(kEntriesPerStep, order_ * count_ - copied_);
    std::copy_n(from.begin() + copied_, length, fids_.data<T>() + copied_);
    copied_ += length;
    return copied_ == order_ * count_;
  }

  void solve(const Courier& /*courier*/) override {
    outcomes_ = monitor().phase("fit", [&] {
      return fit_scan(context(), packed_view(fids_.data<T>(), order_, count_), settings_, band_,
                      vectors_.views);
    });
    for (const FidOutcome& outcome : outcomes_) {
      if (outcome.failure && !is_batch_) throw Error(*outcome.failure);
    }
  }

  /// `read(fit, k)` for each line k of each FID.
  template <class Read>
  [[nodiscard]] Napi::ArrayBuffer gather(Napi::Env env, const Read& read) const {
    const Output output = Output::matrix<double>(env, settings_.sought, count_);
    for (Index j = 0; j < count_; ++j) {
      const HlsvdFit& fit = outcomes_[j].fit;
      for (Index k = 0; k < std::ssize(fit.lines); ++k)
        output.data<double>()[j * settings_.sought + k] = read(fit, k);
    }
    return output.buffer();
  }

  void fill(Napi::Object response) override {
    const Napi::Env env = response.Env();
    response.Set("singularValues",
                 gather(env, [](const HlsvdFit& fit, Index k) { return fit.singular_values[k]; }));
    for (const auto& field : kLineFields)
      response.Set(field.first, gather(env, [&](const HlsvdFit& fit, Index k) {
                     return fit.lines[k].*field.second;
                   }));
    if (wants_vectors_) vectors_.fill(response);
    if (band_) response.Set("cleaned", fids_.buffer());

    std::vector<std::int32_t> found;
    Napi::Array failures = Napi::Array::New(env);
    for (const FidOutcome& outcome : outcomes_) {
      if (outcome.failure) {
        Napi::Object failure = Napi::Object::New(env);
        failure.Set("index", found.size());
        failure.Set("error", to_javascript(env, std::make_exception_ptr(*outcome.failure)).Value());
        failures.Set(failures.Length(), failure);
      }
      found.push_back(static_cast<std::int32_t>(outcome.fit.lines.size()));
    }
    response.Set("found", Output::copy_of<std::int32_t>(env, found).buffer());
    response.Set("failures", failures);
  }

  Index count_;
  bool is_batch_;
  bool wants_vectors_ = false;
  HlsvdSettings settings_;
  std::optional<Interval> band_;
  Output fids_;
  Index copied_ = 0;
  SingularOutputs<Sample> vectors_;
  std::vector<FidOutcome> outcomes_;
};

class SynthesisTask final : public Task {
 public:
  explicit SynthesisTask(const Field& request)
      : Task(request),
        sums_(request["sums"].boolean()),
        lines_(request["frequencies"].scalars<double>().size()) {
    threads_ = 1;
    for (const auto& [name, member] : kLineFields) {
      const Field field = request[name];
      const std::span<const double> numbers = field.scalars<double>();
      field.require_length(std::ssize(numbers), std::ssize(lines_));
      for (Index k = 0; k < std::ssize(lines_); ++k) lines_[k].*member = numbers[k];
    }
    for (const Line& line : lines_) {
      if (!std::isfinite(line.frequency + line.amplitude + line.phase +
                         std::max(line.damping, 0.0)))
        throw Error(ErrorCode::NotFinite, "line " + std::to_string(&line - lines_.data()) +
                                              " has a parameter that is not finite");
    }
    output_ = Output::matrix<Sample>(request.value().Env(), order_, sums_ ? 1 : std::ssize(lines_));
  }

  [[nodiscard]] double flops() const override {
    return 100 * static_cast<double>(order_) * static_cast<double>(lines_.size());
  }

 private:
  bool load_step() override { return true; }

  void solve(const Courier& /*courier*/) override {
    monitor().phase("synthesize", [&] {
      for (Index k = 0; k < std::ssize(lines_); ++k) {
        monitor().checkpoint();
        add_line(
            lines_[k], 1,
            {output_.data<Sample>() + (sums_ ? 0 : k * order_), static_cast<std::size_t>(order_)});
      }
    });
  }

  void fill(Napi::Object response) override { response.Set("matrix", output_.buffer()); }

  bool sums_;
  std::vector<Line> lines_;
  Output output_;
};

}  // namespace

std::unique_ptr<Task> make_hlsvd_task(const Field& request) {
  if (request["dtype"].choice({"complex64", "complex128"}) == 0)
    return std::make_unique<HlsvdTask<std::complex<float>>>(request);
  return std::make_unique<HlsvdTask<Sample>>(request);
}

std::unique_ptr<Task> make_synthesis_task(const Field& request) {
  return std::make_unique<SynthesisTask>(request);
}

}  // namespace eigenkit::binding
