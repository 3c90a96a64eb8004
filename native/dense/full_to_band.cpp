// The first of two stages: 4n³/3 flops, all of them in matrix products.
//
// Step k factors the panel to the right of diagonal tile k as Pᴴ = (I − V T Vᴴ) R, and applies that
// to both sides of the trailing matrix A:
//
//     U = V T,   X = A U,   W = X − ½ V (UᴴX),   A ← A − V Wᴴ − W Vᴴ.
//
// The tall matrices are held as their adjoints, in the layout of a strip. The next panel is
// factored as soon as its own strip is updated, while other threads update the rest. Every sum is
// taken by one task in one order, so the result does not depend on the number of threads.
#include "dense/full_to_band.hpp"

#include "core/error.hpp"

namespace eigenkit {
namespace {

template <Scalar T>
class BandReducer {
 public:
  BandReducer(const Context& context, const BandReduction<T>& result, blas::QrScheme scheme)
      : context_(context),
        kernels_(context.kernels<T>()),
        a_(result.q.storage()),
        q_(result.q),
        band_(result.band.view()),
        b_(a_.tile_size()),
        scheme_(scheme),
        panel_(std::max(a_.order(), b_) + kLineScalars<T>, b_),
        u_adjoint_(b_, a_.order()),
        pair_(2 * b_, a_.order()),
        overlaps_(b_ * b_, a_.tiles()),
        scratch_(2 * b_ * b_, context.team.size()) {}

  void run() const {
    const auto cube = [](Index x) { return static_cast<double>(x * x) * static_cast<double>(x); };
    const double total = cube(a_.tiles());
    finish_strip(0, 0);
    for (Index k = 0; k + 1 < a_.tiles(); ++k) {
      const Index remaining = a_.tiles() - (k + 1);
      const auto for_each_trailing = [&](const auto& work) {
        context_.team.for_each(remaining, [&](Index task, int slot) {
          context_.monitor.advance(total - cube(remaining + 1), total);
          work(k + 1 + task, slot);
        });
      };
      for_each_trailing([&](Index i, int /*slot*/) { multiply_trailing(k, i); });
      const MatrixView<T> overlap = half_overlap(k);
      for_each_trailing([&](Index i, int /*slot*/) { form_pair(k, i, overlap); });
      for_each_trailing([&](Index i, int slot) {
        update_strip_symmetrically(kernels_, a_, i, pair_.view().columns_from(a_.span(i).begin),
                                   scratch_.column(slot));
        if (i == k + 1) finish_strip(i, slot);
      });
    }
  }

 private:
  /// Block i of Xᴴ, and later of Wᴴ.
  [[nodiscard]] MatrixView<T> x_adjoint(Index i) const {
    return pair_.view().columns(a_.span(i)).row_range({0, b_});
  }
  [[nodiscard]] MatrixView<T> u_adjoint(Index i) const {
    return u_adjoint_.view().columns(a_.span(i));
  }

  /// Moves the diagonal tile and the R of the panel into the band; leaves Vᴴ, Tᴴ and Uᴴ.
  void finish_strip(Index k, int slot) const {
    const Range rows = a_.span(k);
    const MatrixView<T> diagonal = a_.tile(k, k);
    for (Index j = 0; j < diagonal.cols; ++j) {
      T* column = &band_(rows.begin + j, rows.begin + j);
      std::copy_n(&diagonal(j, j), diagonal.rows - j, column);
      *column = std::real(*column);
    }
    const MatrixView<T> vh = a_.panel(k);
    if (vh.cols == 0) return;

    // A last panel that is wider than tall is padded with zeros, which give reflectors with τ = 0.
    const MatrixView<T> padded = panel_.view().row_range({0, std::max(vh.cols, b_)});
    const MatrixView<T> v = padded.row_range({0, vh.cols});
    const MatrixView<T> t = scratch_.piece(slot, b_, b_);
    set_zero(padded.row_range({v.rows, padded.rows}));
    set_zero(t);
    copy_adjoint(vh, v);
    blas::factor_qr(scheme_, padded, t);
    for (Index j = 0; j < b_; ++j) {
      for (Index i = 0; i < std::min(j + 1, v.rows); ++i) {
        band_(rows.end + i, rows.begin + j) = std::exchange(v(i, j), i == j ? T{1} : T{});
      }
    }
    copy_adjoint(v, vh);
    copy_adjoint(t, q_.t_adjoint(k));
    multiply_by_strip(kernels_, u_adjoint_.view().columns_from(rows.end), q_.t_adjoint(k), vh,
                      Op::None, Accumulate::Assign);
  }

  /// Block i of Xᴴ = UᴴA, from tile row i and tile column i; and its share of XᴴU.
  void multiply_trailing(Index k, Index i) const {
    const MatrixView<T> sum = overlaps_.piece(i, b_, a_.span(i).size());
    set_zero(sum);
    for (Index j = k + 1; j < i; ++j) {
      kernels_.multiply(sum, u_adjoint(j), a_.tile(j, i),
                        {Accumulate::Add, Op::None, {u_adjoint(j + 1), a_.tile(j + 1, i)}});
    }
    multiply_by_strip(kernels_, sum, u_adjoint_.view().columns_from(a_.span(i).begin), a_.strip(i),
                      Op::Adjoint, Accumulate::Add);
    copy(sum, x_adjoint(i));
    kernels_.multiply(overlaps_.piece(i, b_, b_), x_adjoint(i), u_adjoint(i),
                      {Accumulate::Assign, Op::Adjoint});
  }

  /// ½ XᴴU.
  [[nodiscard]] MatrixView<T> half_overlap(Index k) const {
    const MatrixView<T> sum = overlaps_.piece(k, b_, b_);
    set_zero(sum);
    for (Index i = k + 1; i < a_.tiles(); ++i) {
      kernels_.add_scaled(b_ * b_, T{0.5}, overlaps_.column(i), sum.data);
    }
    return sum;
  }

  /// Block i of Wᴴ = Xᴴ − (½ XᴴU) Vᴴ, with Vᴴ beneath it.
  void form_pair(Index k, Index i, ConstMatrixView<T> overlap) const {
    kernels_.multiply(x_adjoint(i), overlap, a_.tile(k, i), {Accumulate::Subtract});
    copy(a_.tile(k, i), pair_.view().columns(a_.span(i)).row_range({b_, 2 * b_}));
  }

  const Context& context_;
  const Kernels<T>& kernels_;
  const TiledMatrix<T>& a_;
  const BlockReflectors<T>& q_;
  MatrixView<T> band_;
  Index b_;
  blas::QrScheme scheme_;
  Buffer<T> panel_;
  Buffer<T> u_adjoint_;
  Buffer<T> pair_;
  Buffer<T> overlaps_;
  Buffer<T> scratch_;
};

}  // namespace

template <Scalar T>
BandReduction<T> reduce_to_band(const Context& context, TiledMatrix<T> a, blas::QrScheme scheme) {
  BandMatrix<T> band(a.order(), a.tile_size());
  BandReduction<T> result{std::move(band), {std::move(a), BlockReflectors<T>::Extent::Panel}};
  BandReducer<T>(context, result, scheme).run();
  return result;
}

void refuse_outside_band(Index i, Index j, Index width) {
  throw Error(ErrorCode::InvalidArgument,
              "a[" + std::to_string(i) + "][" + std::to_string(j) +
                  "] is not zero, but lies outside the declared bandwidth of " +
                  std::to_string(width));
}

template <Scalar T>
void require_band(const Context& context, const TiledMatrix<T>& a, Index width) {
  for (Index k = 0; k < a.tiles(); ++k) {
    context.monitor.checkpoint();
    const MatrixView<T> strip = a.strip(k);
    const Index corner = a.span(k).begin;
    for (Index j = 0; j < strip.cols; ++j) {
      for (Index i = 0; i < std::min(j - width, strip.rows); ++i) {
        if (strip(i, j) != T{}) refuse_outside_band(corner + i, corner + j, width);
      }
    }
  }
}

template <Scalar T>
BandMatrix<T> extract_band(const Context& context, TiledMatrix<T> a, Index width) {
  BandMatrix<T> band(a.order(), width);
  for (Index i = 0; i < a.order(); ++i) {
    context.monitor.checkpoint();
    for (Index j = i; j < std::min(i + width + 1, a.order()); ++j)
      band.view()(j, i) = hermitian_entry(a, j, i);
  }
  return band;
}

#define INSTANTIATE(T)                                                                      \
  template BandReduction<T> reduce_to_band(const Context&, TiledMatrix<T>, blas::QrScheme); \
  template void require_band(const Context&, const TiledMatrix<T>&, Index);                 \
  template BandMatrix<T> extract_band(const Context&, TiledMatrix<T>, Index);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
