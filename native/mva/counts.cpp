#include "mva/counts.hpp"

#include <numeric>

#include "core/machine.hpp"
#include "dense/scaling.hpp"
#include "mva/slice_products.hpp"
#include "mva/sparse_samples.hpp"
#include "mva/tall.hpp"

namespace eigenkit::mva {
namespace {

/// The rules have constants that suit counts, so entries of such sizes stay as they are. Others are
/// scaled, lest they drown in `kFloor` or overflow.
int exponent_for(double largest) {
  const int exponent = scale_exponent(largest);
  return -6 <= exponent && exponent <= 40 ? 0 : exponent;
}

/// y ln(y / ŷ) − y: what an entry adds to the divergence beyond ŷ.
double surprise(double y, double model) {
  constexpr double kLeastModel = 1e-290;  // No entry over this overflows.
  return y > 0 ? y * (std::log(std::max(y / std::max(model, kLeastModel), kLeastModel)) - 1) : 0;
}

double total_of(const std::vector<double>& parts) {
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

template <RealScalar T>
class DenseCounts final : public Counts, private RowMap {
 public:
  DenseCounts(const Context& context, Samples& source) : RowMap(source.count(), source.channels()) {
    entries = static_cast<double>(samples() * channels());
    misfit_resolution = resolution = kEpsilon<T>;
    require_memory(entries * sizeof(T), "a copy of " + source.subset().name,
                   "bin it, or use the dtype 'float32'");
    memory_ = Buffer<T>(padded_length<T>(channels()), samples());
    y_ = memory_.view().row_range({0, channels()});
    exponent = exponent_for(copy_from(context, source));
    if (exponent != 0) copy_from(context, source);
  }

  RowMap& rows() override { return *this; }

  void run(const Context& context, const Pass& pass) override {
    SliceProducts<T> products(context, pass, channels());
    for_each_run(context, {0, samples()}, products.slice(), [&](Range run, Index piece) {
      const Range next{run.end, std::min(run.end + run.size(), samples())};
      products.add(y_.columns(run), run, piece, y_.columns(next));
    });
    products.finish();
  }

  void multiply_quotient(const Context& context, Factors factors, Factor side,
                         MatrixView<double> product) override {
    const Pass pass =
        side == Factor::W ? product_pass(factors.h, product) : adjoint_pass(factors.w, product);
    SliceProducts<T> products(context, pass, channels());
    const auto least = static_cast<T>(floor);
    for_each_model(context, factors, products.slice(),
                   [&, least](MatrixView<T> model, Range run, Index piece) {
                     for (Index j = 0; j < model.cols; ++j) {
                       const T* const y = y_.column(run.begin + j);
                       T* const q = model.column(j);
                       for (Index i = 0; i < model.rows; ++i) q[i] = y[i] / (q[i] + least);
                     }
                     products.add(model, run, piece);
                   });
    products.finish();
  }

  std::optional<double> misfit(const Context& context, Factors factors) override {
    const Kernels<T>& kernels = context.kernels<T>();
    return sum_over_samples(context, factors, [&](const T* y, T* model) -> double {
      kernels.add_scaled(channels(), -1, y, model);
      return kernels.dot(channels(), model, model);
    });
  }

  double divergence(const Context& context, Factors factors) override {
    return sum_over_samples(context, factors, [&](const T* y, const T* model) {
      double part = 0;
      for (Index i = 0; i < channels(); ++i) part += surprise(y[i], model[i]) + model[i];
      return part;
    });
  }

 private:
  /// Returns the largest entry.
  double copy_from(const Context& context, Samples& source) {
    const Index d = channels();
    const int pieces = context.team.size();
    const auto sums = Buffer<double>::zeros(d, pieces);
    const auto squares = Buffer<double>::zeros(d, pieces);
    const auto largest = Buffer<double>::zeros(d, pieces);
    for_each_slice(context, source, Affine::identity(d), slice_samples(d),
                   [&](MatrixView<double> x, Range run, Index piece) {
                     source.require(run, Domain::NonNegative);
                     scale_by_power_of_two(context, x, -exponent);
                     context.rows().add_sums(x, sums.column(piece), largest.column(piece));
                     context.rows().add_squares(x, squares.column(piece));
                     convert(x, y_.columns(run));
                   });
    sum = std::accumulate(sums.data(), sums.data() + d * pieces, 0.0);
    squared_norm = std::accumulate(squares.data(), squares.data() + d * pieces, 0.0);
    const double most = *std::max_element(largest.data(), largest.data() + d * pieces);
    if (!is_finite(most)) refuse_overflow<double>("the sum of a bin");
    return most;
  }

  /// Calls `visit(model, run, piece)` with slices of H Wᵀ.
  template <class Visit>
  void for_each_model(const Context& context, Factors factors, Index slice, const Visit& visit) {
    const Index k = factors.w.cols;
    const Buffer<T> padded(y_.stride, k);
    const MatrixView<T> h = padded.view().row_range({0, channels()});
    convert(factors.h, h);
    const Buffer<T> weights(round_up(slice * k, kLineScalars<T>), context.team.size());
    const Buffer<T> models(y_.stride * slice, context.team.size());
    for_each_run(context, {0, samples()}, slice, [&](Range run, Index piece) {
      const MatrixView<T> w = weights.piece(piece, run.size(), k);
      const MatrixView<T> model{models.column(piece), channels(), run.size(), y_.stride};
      convert(factors.w.row_range(run), w);
      context.kernels<T>().multiply(model, h, w,
                                    {.op = Op::Adjoint, .upcoming = {y_.columns(run)}});
      visit(model, run, piece);
    });
  }

  template <class Term>
  double sum_over_samples(const Context& context, Factors factors, const Term& term) {
    std::vector<double> parts(context.team.size());
    for_each_model(context, factors, slice_samples(channels(), sizeof(T)),
                   [&](MatrixView<T> model, Range run, Index piece) {
                     double part = 0;
                     for (Index j = 0; j < model.cols; ++j)
                       part += term(y_.column(run.begin + j), model.column(j));
                     parts[piece] += part;
                   });
    return total_of(parts);
  }

  Buffer<T> memory_;
  MatrixView<T> y_;
};

class SparseCounts final : public Counts {
 public:
  SparseCounts(const Context& context, SparseSamples& source)
      : y_(like(source.matrix())), quotient_(like(source.matrix())) {
    source.require({0, source.count()}, Domain::NonNegative);
    const std::span values(y_.matrix().values.data(), y_.matrix().pattern->entries());
    std::copy_n(source.matrix().values.data(), values.size(), values.begin());
    entries = static_cast<double>(values.size());
    exponent = exponent_for(values.empty() ? 0 : std::ranges::max(values));
    scale_by_power_of_two(context, std::ssize(values), values.data(), -exponent);
    sum = std::accumulate(values.begin(), values.end(), 0.0);
    squared_norm = context.kernels<double>().dot(std::ssize(values), values.data(), values.data());
  }

  RowMap& rows() override { return y_; }

  void multiply_quotient(const Context& context, Factors factors, Factor side,
                         MatrixView<double> product) override {
    double* const q = quotient_.matrix().values.data();
    for_each_model(context, factors, [&](Index entry, double y, double model, Index /*piece*/) {
      q[entry] = y / (model + floor);
    });
    side == Factor::W ? quotient_.multiply(context, factors.h, product)
                      : quotient_.multiply_adjoint(context, factors.w, product);
  }

  std::optional<double> misfit(const Context& /*context*/, Factors /*factors*/) override {
    return {};
  }

  double divergence(const Context& context, Factors factors) override {
    std::vector<double> parts(context.team.size() * kLineScalars<double>);
    for_each_model(context, factors, [&](Index /*entry*/, double y, double model, Index piece) {
      parts[piece * kLineScalars<double>] += surprise(y, model);
    });
    const std::vector<double> w_sums = column_sums(factors.w);
    return std::inner_product(w_sums.begin(), w_sums.end(), column_sums(factors.h).begin(),
                              total_of(parts));
  }

 private:
  /// With its pattern, and values yet to be set.
  static SparseRowMap like(const SparseMatrix<double>& x) {
    return {{x.pattern, Buffer<double>(x.pattern->entries())},
            std::vector<double>(x.pattern->cols)};
  }

  /// Calls `visit(entry, y, model, piece)` for the stored entries.
  template <class Visit>
  void for_each_model(const Context& context, Factors factors, const Visit& visit) {
    const Index k = factors.w.cols;
    const SparsePattern& pattern = *y_.matrix().pattern;
    const Buffer<double> h(k, pattern.cols);
    copy_adjoint(factors.h, h.view());
    const Buffer<double> weights(k * kMostStepSamples, context.team.size());
    for_each_run(context, {0, pattern.rows}, kMostStepSamples, [&](Range run, Index piece) {
      const MatrixView<double> w = weights.piece(piece, k, run.size());
      copy_adjoint(factors.w.row_range(run), w);
      for (Index i = run.begin; i < run.end; ++i) {
        for (Index entry = pattern.row(i).begin; entry < pattern.row(i).end; ++entry)
          visit(entry, y_.matrix().values.data()[entry],
                context.kernels<double>().dot(k, w.column(i - run.begin),
                                              h.column(pattern.column(entry))),
                piece);
      }
    });
  }

  SparseRowMap y_;
  SparseRowMap quotient_;
};

}  // namespace

std::unique_ptr<Counts> load_counts(const Context& context, Samples& samples, bool is_single) {
  if (auto* const sparse = dynamic_cast<SparseSamples*>(&samples))
    return std::make_unique<SparseCounts>(context, *sparse);
  if (is_single) return std::make_unique<DenseCounts<float>>(context, samples);
  return std::make_unique<DenseCounts<double>>(context, samples);
}

}  // namespace eigenkit::mva
