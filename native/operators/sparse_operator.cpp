#include "operators/sparse_operator.hpp"

#include "operators/rates.hpp"

namespace eigenkit {
namespace {

constexpr Index kWorkPerThread = 1 << 13;
/// Starting and storing a row takes as long as this many of its entries.
constexpr Index kRowOverhead = 3;

Index work_before(const SparsePattern& pattern, Index row) {
  return pattern.starts.data()[row] + kRowOverhead * row;
}

}  // namespace

template <Scalar T>
SparseOperator<T>::SparseOperator(const Context& context, SparseMatrix<T> a)
    : Operator<T>(a.pattern->rows, a.pattern->cols), context_(context), a_(std::move(a)) {
  const SparsePattern& pattern = *a_.pattern;
  const Index work = work_before(pattern, pattern.rows);
  const Index pieces = std::clamp<Index>(work / kWorkPerThread, 1, context.team.size());
  for (Index piece = 0, row = 0; piece < pieces; ++piece) {
    const Index first = row;
    while (work_before(pattern, row) < even_piece(work, pieces, piece).end) ++row;
    shares_.push_back({first, row});
  }
}

template <Scalar T>
double SparseOperator<T>::seconds(Index columns) const {
  return static_cast<double>(work_before(*a_.pattern, this->rows()) * columns) /
         rates::kSparseRate<T>;
}

template <Scalar T>
double SparseOperator<T>::filter_seconds(Index columns) const {
  // A panel costs about as much as two single vectors.
  return seconds(2 * ceil_div(columns, kLineScalars<Single<T>>));
}

template <Scalar T>
std::unique_ptr<Operator<Single<T>>> SparseOperator<T>::single_copy() const {
  SparseMatrix<Single<T>> rounded{a_.pattern, Buffer<Single<T>>(a_.pattern->entries())};
  convert(a_.values.view(), rounded.values.view());
  return std::make_unique<SparseOperator<Single<T>>>(context_, std::move(rounded));
}

template <Scalar T>
void SparseOperator<T>::multiply(Op op, ConstMatrixView<T> x, MatrixView<T> y) {
  for (Index j = 0; j < x.cols; ++j) {
    if (op == Op::Adjoint) {
      scatter(y.column(j), [&](Range rows, T* sum) {
        context_.kernels<T>().scatter_sparse(a_.rows(), rows, x.column(j), sum);
      });
      continue;
    }
    for_each_share([&](Range rows, Index /*piece*/) {
      context_.kernels<T>().multiply_sparse(a_.rows(), rows, x.column(j), y.column(j));
    });
  }
}

template <Scalar T>
bool SparseOperator<T>::apply_fused(const T* x, double carry, T* w, T* y) {
  this->count_products(2);
  scatter(y, [&](Range rows, T* sum) {
    context_.kernels<T>().multiply_and_scatter(a_.rows(), rows, x, static_cast<Real<T>>(carry), w,
                                               sum);
  });
  return true;
}

template <Scalar T>
template <class Add>
void SparseOperator<T>::scatter(T* y, const Add& add) {
  const Kernels<T>& kernels = context_.kernels<T>();
  const MatrixView<T> sums = scratch_.view(this->cols(), std::ssize(shares_) - 1);
  for_each_share([&](Range rows, Index piece) {
    T* const sum = piece == 0 ? y : sums.column(piece - 1);
    std::fill_n(sum, sums.rows, T{});
    add(rows, sum);
  });
  for (Index j = 0; j < sums.cols; ++j) kernels.add_scaled(sums.rows, T{1}, sums.column(j), y);
}

/// A panel of columns goes through all its steps before the next begins. An entry of the matrix
/// then multiplies a whole cache line, and a step is one pass over three panels.
template <Scalar T>
bool SparseOperator<T>::recur(Recurrence& recurrence, MatrixView<T> block) {
  const MatrixView<T> panels = scratch_.view(kLineScalars<T>, 3 * block.rows);
  for (Index j = 0; j < block.cols; ++j) this->count_products(recurrence.degree(j));
  for (Index end = block.cols; end > 0; end -= panels.rows)
    recur_panel(recurrence, {std::max<Index>(end - panels.rows, 0), end}, block, panels);
  return true;
}

template <Scalar T>
void SparseOperator<T>::recur_panel(Recurrence& recurrence, Range columns, MatrixView<T> block,
                                    MatrixView<T> panels) {
  using R = Real<T>;
  const Index n = block.rows;
  PanelStep<T> step{panels.column(0), panels.column(n), panels.column(2 * n),
                    static_cast<R>(recurrence.centre())};
  for_each_share([&](Range rows, Index /*piece*/) {
    for (const Index at : {Index{0}, n, 2 * n}) set_zero(panels.columns_from(at).columns(rows));
    for (Index i = rows.begin; i < rows.end; ++i) {
      for (Index j = 0; j < columns.size(); ++j) panels(j, i) = block(i, columns.begin + j);
    }
  });
  for (Range left = columns; left.size() > 0;) {
    const Index reached = left.begin > columns.begin ? recurrence.degree(left.begin - 1) : 0;
    for (Index degree = reached; degree < recurrence.degree(left.begin); ++degree) {
      for (Index j = columns.begin; j < columns.end; ++j) {
        const StepFactors factors = left.contains(j) ? recurrence.advance(j) : StepFactors{};
        const Index lane = (j - columns.begin) * kParts<T>;
        std::fill_n(&step.scale[lane], kParts<T>, static_cast<R>(factors.scale));
        std::fill_n(&step.damping[lane], kParts<T>, static_cast<R>(factors.damping));
        std::fill_n(&step.weight[lane], kParts<T>, static_cast<R>(factors.weight));
      }
      for_each_share(
          [&](Range rows, Index) { context_.kernels<T>().step_panel(a_.rows(), rows, step); });
      std::swap(step.current, step.other);
    }
    Range done{left.begin, left.begin};
    while (done.end < left.end && recurrence.degree(done.end) == recurrence.degree(done.begin))
      ++done.end;
    const MatrixView<T> z = packed_view(step.current, panels.rows, n);
    for_each_share([&](Range rows, Index /*piece*/) {
      for (Index i = rows.begin; i < rows.end; ++i) {
        for (Index j = done.begin; j < done.end; ++j) block(i, j) = z(j - columns.begin, i);
      }
    });
    left.begin = done.end;
  }
}

#define INSTANTIATE(T) template class SparseOperator<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
