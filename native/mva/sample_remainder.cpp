#include "mva/sample_remainder.hpp"

#include "blas/blas.hpp"
#include "mva/leading.hpp"

namespace eigenkit::mva {
namespace {

/// X + A Bᵀ.
class PlusLowRank final : public RowMap {
 public:
  PlusLowRank(std::unique_ptr<RowMap> x, ConstMatrixView<double> a, ConstMatrixView<double> b)
      : RowMap(a.rows, b.rows), x_(std::move(x)), a_(a), b_(b) {}

  void run(const Context& context, const Pass& pass) override {
    const Index k = pass.width();
    const Buffer<double> inner(a_.cols, k);
    if (pass.v) blas::multiply(Op::Adjoint, b_, *pass.v, inner.view());
    const auto parts = Buffer<double>::zeros(a_.cols * k, context.team.size());
    const auto step = [&](Range run, MatrixView<double> t, Index piece) {
      if (pass.v) blas::multiply(Op::None, a_.row_range(run), inner.view(), t, Accumulate::Add);
      if (pass.step) pass.step(run, t, piece);
      if (pass.g)
        blas::multiply(Op::Adjoint, a_.row_range(run), t, parts.piece(piece, a_.cols, k),
                       Accumulate::Add);
    };
    x_->run(context, {pass.v, step, pass.g});
    if (!pass.g) return;
    add_up(parts, inner.view());
    blas::multiply(Op::None, b_, inner.view(), *pass.g, Accumulate::Add);
  }

 private:
  std::unique_ptr<RowMap> x_;
  ConstMatrixView<double> a_;
  ConstMatrixView<double> b_;
};

std::vector<double> reading_errors(std::vector<double> squares) {
  for (double& square : squares) square *= squared_magnitude(kProjectionError);
  return squares;
}

}  // namespace

double SampleRemainder::bytes(const Samples& samples, Index count) {
  return static_cast<double>(samples.count() + 2 * samples.channels()) *
         static_cast<double>(3 * count) * sizeof(double);
}

SampleRemainder::SampleRemainder(const Context& context, Samples& samples,
                                 const Standardized& standardized, Index count)
    : Remainder(context, samples.count(), standardized.mean(),
                reading_errors(samples.squares(context, standardized.centred()))),
      source_(samples),
      affine_(standardized.centred()),
      a_(samples.count(), 2 * count),
      b_(samples.channels(), 2 * count) {
  std::fill_n(a_.data(), samples.count(), 1);
}

Range SampleRemainder::with_mean() {
  std::ranges::copy(mean_, b_.data());
  return {0, terms_};
}

Sequence SampleRemainder::plus_terms(Sequence vectors, const Buffer<double>& along,
                                     const Buffer<double>& across) {
  vectors.read = [&, read = vectors.read, terms = with_mean()](Range run, Slice slice,
                                                               double* spare) {
    read(run, slice, spare);
    context_.kernels<double>().multiply(
        std::get<MatrixView<double>>(slice), along.view().columns(terms),
        across.view().columns(terms).row_range(run), {.mode = Accumulate::Add, .op = Op::Adjoint});
  };
  return vectors;
}

Sequence SampleRemainder::by_samples() {
  return plus_terms(samples_of(context_, source_, affine_), b_, a_);
}

Sequence SampleRemainder::by_channels() {
  return plus_terms(channels_of(context_, source_, affine_), a_, b_);
}

std::unique_ptr<RowMap> SampleRemainder::row_map() { return row_map(with_mean()); }

std::unique_ptr<RowMap> SampleRemainder::row_map(Range terms) {
  auto x = source_.row_map(context_, affine_);
  if (terms.size() == 0) return x;
  return std::make_unique<PlusLowRank>(std::move(x), a_.view().columns(terms),
                                       b_.view().columns(terms));
}

void SampleRemainder::multiply(ConstMatrixView<double> v, MatrixView<double> g) {
  row_map({1, terms_})->run(context_, {.v = v, .g = g});
}

void SampleRemainder::project(ConstMatrixView<double> v, const Pivots& pivots) {
  const Index before = terms_ / 2;
  const ConstMatrixView<double> added = v.columns_from(before);
  const Buffer<double> scores(a_.view().rows, added.cols);
  row_map({1, terms_})->multiply(context_, added, scores.view());
  terms_ = 1 + v.cols;
  copy(scores.view(), a_.view().columns({1 + before, terms_}));
  for (Index j = before; j < v.cols; ++j)
    context_.kernels<double>().scale(v.rows, -1, v.column(j), b_.column(1 + j));

  const Range remade{terms_, terms_ + v.cols};
  row_map({1, terms_})->multiply(context_, pivots.w.view(), a_.view().columns(remade));
  terms_ = remade.end;
  set_zero(b_.view().columns(remade));
  for (Index j = 0; j < v.cols; ++j) {
    const Index p = pivots.channels[j];
    affine_.factor[p] = 0;
    set_zero(b_.view().leading(terms_).row_range({p, p + 1}));
    b_.view()(p, remade.begin + j) = 1;
  }
}

}  // namespace eigenkit::mva
