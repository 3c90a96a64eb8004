// What the requests with operands share: loading them and a start, and reading and reporting
// `few.hpp`.
#pragma once

#include "binding/operand_loader.hpp"
#include "binding/output.hpp"
#include "core/machine.hpp"
#include "dense/general_loader.hpp"
#include "iterative/equilibration.hpp"
#include "iterative/few.hpp"

namespace eigenkit::binding {

template <Scalar T>
class IterativeTask : public Task {
 public:
  /// A few hundred passes over the matrix and a basis.
  [[nodiscard]] double flops() const override {
    double entries = static_cast<double>(order_) * static_cast<double>(2 * width_ + 20);
    for (const auto& operand : operands_) entries += operand->entries();
    return entries * static_cast<double>(1000 + 20 * width_);
  }

 protected:
  explicit IterativeTask(const Field& request) : Task(request), seed_(request["seed"].seed()) {}

  /// `width` is the number of vectors wanted, and `rows` the length of one, or of a pair.
  void reserve(Index rows, Index width) {
    constexpr Index kRowsPerThread = 128;
    require_memory(
        static_cast<double>(rows) * static_cast<double>(2 * width + 8) * sizeof(T),
        "a problem of " + std::to_string(rows) + " rows and " + std::to_string(width) + " vectors");
    width_ = width;
    threads_ = static_cast<int>(std::clamp<Index>(rows / kRowsPerThread, 1, threads_));
  }

  OperandLoader<T>& add_operand(const OperandShape& shape) {
    return *operands_.emplace_back(make_operand_loader<T>(request(), shape));
  }

  /// A start has no more columns than the space has dimensions.
  void add_start(Index rows) {
    const Field start = request()["start"];
    if (!start.is_present()) return;
    const Index cols = start["cols"].integer(1, rows);
    require_memory(3 * static_cast<double>(rows * cols) * sizeof(T), "start", "pass fewer vectors");
    start_.emplace("start", rows, cols, Triangle::Both);
  }

  Operand<T> take(OperandLoader<T>& loader, const Courier& courier) {
    return monitor().phase("scale", [&] { return loader.take(context(), courier); });
  }

  [[nodiscard]] MatrixView<T> given_start() const {
    return start_ ? start_->view() : MatrixView<T>{};
  }

  /// Only the directions matter, so each column is brought to unit scale.
  MatrixView<T> take_start() {
    const MatrixView<T> start = given_start();
    scale_columns_to_unit(context(), start);
    return start;
  }

  [[nodiscard]] FewOptions read_options(Index most) const {
    const Field fields = request();
    FewOptions options{.count = fields["count"].integer(1, most),
                       .tol = fields["tol"].optional_number(),
                       .max_iterations = fields["maxIterations"].optional_size(),
                       .seed = seed_};
    options.end =
        static_cast<End>(fields["which"].choice({"smallest", "largest", "largest-magnitude"}));
    if (const Field method = fields["method"]; method.is_present())
      options.method = static_cast<FewMethod>(method.choice({"lanczos", "chebyshev", "direct"}));
    if (const Field size = fields["basisSize"]; size.is_present())
      options.basis_size = size.integer(options.count, kMaxExtent);
    if (options.tol && (*options.tol <= 0 || *options.tol >= 1))
      refuse_field("tol", "between 0 and 1");
    return options;
  }

  static void set_reals(Napi::Object response, const char* name,
                        const std::vector<double>& values) {
    response.Set(name, Output::rounded_copy_of<Real<T>>(response.Env(), values).buffer());
  }

  static void fill_report(Napi::Object response, const FewReport& report) {
    set_reals(response, "values", report.values);
    set_reals(response, "residuals", report.residuals);
    response.Set("converged", report.is_converged);
    response.Set("norm", report.norm);
    response.Set("tol", report.tol);
    response.Set("iterations", report.iterations);
    response.Set("products", report.products);
    response.Set("method", name_among(report.method, {"lanczos", "chebyshev", "direct"}));
  }

  const std::uint64_t seed_;

 private:
  bool load_step() override {
    for (const auto& operand : operands_) {
      if (!operand->step(context(), request())) return false;
    }
    if (!start_ || start_->is_done()) return true;
    GeneralLoader<T>& start = *start_;
    start.step(context(),
               request()["start"].template strided<T>(start.view().rows, start.view().cols));
    return false;
  }

  std::vector<std::unique_ptr<OperandLoader<T>>> operands_;
  std::optional<GeneralLoader<T>> start_;
  Index width_ = 0;
};

}  // namespace eigenkit::binding
