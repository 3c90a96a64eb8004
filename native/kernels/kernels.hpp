// The SIMD kernels, as tables of functions. One template (`table.hpp`) is compiled once for each
// instruction set, and a solve picks its table at run time. Every kernel takes any size; lengths
// that are whole vectors are fastest.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>

#include "core/buffer.hpp"
#include "core/element.hpp"
#include "core/view.hpp"

namespace eigenkit {

/// Memory that the next call will read, to be fetched into cache while this one computes.
struct Upcoming {
  Upcoming() = default;
  template <class T>
  // NOLINTNEXTLINE(*-explicit-*): a view is the natural way to name it.
  Upcoming(MatrixView<T> view)
      : data(reinterpret_cast<const char*>(view.data)),
        bytes(view.cols * view.stride * static_cast<Index>(sizeof(T))) {}

  const char* data = nullptr;
  Index bytes = 0;
};

struct ProductOptions {
  Accumulate mode = Accumulate::Assign;
  Op op = Op::None;
  std::array<Upcoming, 2> upcoming{};
};

/// The operands of a pass over the leading columns of a Hermitian matrix: first A ← A − v wᴴ − w
/// vᴴ, then y += A x. Either step is left out if its vectors are null.
template <Scalar T>
struct HermitianPass {
  const T* v = nullptr;
  const T* w = nullptr;
  const T* x = nullptr;
  T* y = nullptr;
};

/// The reflector I − τ v vᴴ.
template <Scalar T>
struct Reflector {
  const T* v = nullptr;
  T tau{};
};

/// Whole register tiles of every kernel. Wider bands make the first stage no faster, and the bulge
/// chase slower, as its blocks leave the first-level cache.
template <Scalar T>
inline constexpr Index kUsualBandWidth = ComplexScalar<T> ? 24 : 48;

/// A square bulge of that width in a `BandMatrix`, and the diagonal block to the right of it.
template <Scalar T>
struct BulgeBlocks {
  T* bulge;
  Index stride;
  /// The rows from the last start of a SIMD vector to the first of the blocks.
  Index skip;
};

template <RealScalar R>
struct Mismatch {
  R largest_entry = 0;
  R largest_gap = 0;
  bool is_finite = true;
};

/// Applies `group` reflectors H₀ H₁ …, each starting one row below the last, in a single sweep.
template <Scalar T>
struct GroupKernel {
  Index group;
  /// stripe ← stripe (H₀ H₁ …)ᴴ. `block` holds a `group` × `group` triangular factor, then the
  /// reflectors as the rows of a matrix as wide as the stripe (see `ChasedReflectors`).
  void (*apply)(MatrixView<T> stripe, const T* block, const std::array<Upcoming, 2>& upcoming);
};

/// Hermitian matrices of one order.
template <Scalar T>
struct Batch {
  /// Back to back. Replaced by their eigenvectors, column-major, if those are wanted.
  T* matrices = nullptr;
  Real<T>* values = nullptr;
  Index count = 0;
  Index order = 0;
  bool is_row_major = false;
  bool wants_vectors = false;
  Triangle triangle = Triangle::Both;
};

/// A batch of at most one matrix for each real lane of a vector.
template <Scalar T>
struct LaneProblems : Batch<T> {
  /// How far the triangles may differ, relative to the smallest row.
  Real<T> asymmetry = 0;
  /// Of the entries of an eigenvector whose squares are this near the largest, the first is
  /// positive.
  Real<T> tied_square = 1;
  /// Aligned, with `lane_work(order)` scalars for each lane.
  T* work = nullptr;
};

constexpr Index lane_work(Index order) { return 2 * order * order + 4 * order; }

/// Row i has the entries from `starts[i]` up to `starts[i + 1]`.
template <Scalar T>
struct SparseRows {
  const std::int32_t* starts = nullptr;
  const std::int32_t* columns = nullptr;
  const T* values = nullptr;
};

/// One step of a three-term recurrence on panels: blocks stored row by row, a cache line a row.
///
///     other ← scale (A current − centre current) − damping other + weight source
template <Scalar T>
struct PanelStep {
  /// A factor for each real number of a row.
  using Factors = std::array<Real<T>, kLineScalars<Real<T>>>;

  const T* source = nullptr;
  T* current = nullptr;
  T* other = nullptr;
  Real<T> centre = 0;
  Factors scale{};
  Factors damping{};
  Factors weight{};
};

template <Scalar T>
struct Kernels {
  /// Scalars in one vector.
  Index lanes;
  /// Rows of the register tile of `multiply`.
  Index tile_rows;

  /// c =, += or −= a op(b), for operands that fit the second-level cache. Nothing is repacked.
  void (*multiply)(MatrixView<T> c, ConstMatrixView<T> a, ConstMatrixView<T> b,
                   const ProductOptions& options);
  /// y = a x.
  void (*multiply_vector)(T* y, ConstMatrixView<T> a, const T* x);
  /// y += a x and w += aᴴ u, in one reading of an `a` with few rows.
  void (*multiply_both_ways)(ConstMatrixView<T> a, const T* x, T* y, const T* u, T* w);
  /// xᴴy.
  T (*dot)(Index count, const T* x, const T* y);
  /// The halves of a Gram-Schmidt pass: h += aᴴ x, and x −= a h.
  void (*add_overlaps)(ConstMatrixView<T> a, const T* x, T* h);
  void (*subtract_combination)(ConstMatrixView<T> a, const T* h, T* x);
  /// y += alpha x.
  void (*add_scaled)(Index count, T alpha, const T* x, T* y);
  /// y = alpha x. They may be the same array.
  void (*scale)(Index count, T alpha, const T* x, T* y);

  /// `a` is a lower trapezoid with its corner on the diagonal; columns from `first` on take part.
  /// Above the diagonal, up to a cache line of each column is read and rewritten, and must be zero.
  void (*hermitian_pass)(MatrixView<T> a, Index first, const HermitianPass<T>& pass);
  /// a ← Hᴴ (a − y vᴴ).
  void (*update_and_reflect)(MatrixView<T> a, const T* y, const T* v, Reflector<T> h);
  /// A step of the bulge chase in two halves; null if registers are too short for that. `y` passes
  /// from one to the other. It has room for one more SIMD vector, and `h.v` for one on either side.
  /// The first: y = τ bulge v, which it takes from the first column.
  void (*begin_bulge_step)(BulgeBlocks<T> blocks, Reflector<T> previous, T* y);
  /// The second: the other columns ← Hᴴ (bulge − y vᴴ), and diagonal ← Hᴴ diagonal H.
  void (*finish_bulge_step)(BulgeBlocks<T> blocks, const T* v, Reflector<T> h, T* y);
  /// The fastest first.
  std::array<GroupKernel<T>, 4 / kParts<T>> reflect_groups;

  /// y = a x, in the given rows.
  void (*multiply_sparse)(SparseRows<T> a, Range rows, const T* x, T* y);
  /// y += aᴴ x, for the given rows of `a`.
  void (*scatter_sparse)(SparseRows<T> a, Range rows, const T* x, T* y);
  /// w ← a x + carry w and y += aᴴ w, in one reading of those rows.
  void (*multiply_and_scatter)(SparseRows<T> a, Range rows, const T* x, Real<T> carry, T* w, T* y);
  void (*step_panel)(SparseRows<T> a, Range rows, const PanelStep<T>& step);

  /// Solves each problem in a lane of its own. Returns a bit for each one that it has left as it
  /// was: those that are not finite and Hermitian, are badly scaled, or lie at an end of the range.
  std::uint32_t (*solve_lanes)(const LaneProblems<T>& problems);

  /// x ← (x + mirror) / 2, measuring real and imaginary parts separately.
  Mismatch<Real<T>> (*average)(Index count, T* x, const T* mirror);
};

/// A point origin + offset, where the origin is a pole: the distance to any pole d is then known to
/// full relative accuracy as (d − origin) − offset.
template <RealScalar R>
struct SecularPoint {
  R origin = 0;
  R offset = 0;
};

template <RealScalar R>
struct SecularSum {
  R value = 0;
  R slope = 0;
};

template <RealScalar R>
struct SecularKernels {
  /// Σ zᵢ² / (dᵢ − λ) and its derivative.
  SecularSum<R> (*sum)(Index count, const R* d, const R* z, SecularPoint<R> lambda);
  /// Π (λⱼ − pole) / (dⱼ − pole), where λⱼ = originsⱼ + offsetsⱼ.
  R (*product)(Index count, const R* origins, const R* offsets, const R* d, R pole);
  /// xᵢ = scale zᵢ / (dᵢ − λ). Returns ‖x‖².
  R (*vector)(Index count, const R* d, const R* z, SecularPoint<R> lambda, R scale, R* x);
};

/// Transforms of `size` vectors, a power of two, with a complex sequence in each lane.
/// `roots[k * stride]` is exp(−2πi k / size).
struct FourierKernels {
  using T = std::complex<double>;

  /// Leaves the frequencies in an order of its own.
  void (*forward)(Index size, T* x, const T* roots, Index stride);
  /// Transforms, multiplies each vector by the Hankel matrix of two vectors of `table`, and
  /// transforms again, back to the natural order.
  void (*correlate)(Index size, T* x, const T* roots, Index stride, const T* table);
};

/// x ↦ (x − shift − rest) factor, with a number of each for every row.
struct AffineRows {
  const double* shift;
  const double* rest;
  const double* factor;
};

struct RowKernels {
  using View = MatrixView<double>;
  using ConstView = ConstMatrixView<double>;

  /// Maps columns of any type, `stride` elements apart, in double precision.
  template <RealScalar T>
  using Reader = void (*)(Element, const void* from, Index stride, AffineRows, MatrixView<T> to);
  std::tuple<Reader<float>, Reader<double>> read;
  /// sum += x.
  void (*add_widened)(ConstMatrixView<float> x, View sum);
  /// Adds each row of `x` to `sums`, and raises `largest` to the size of its entries.
  void (*add_sums)(ConstView x, double* sums, double* largest);
  void (*add_squares)(ConstView x, double* sums);
  /// t = v aᵀ − less 1ᵀ, and g += t a, where `t` has a column for each of the given rows of `a`.
  void (*gather)(SparseRows<double> a, Range rows, ConstView v, const double* less, View t);
  void (*scatter)(SparseRows<double> a, Range rows, ConstView t, View g);
};

/// Two 16-bit integers, or a sum of products of such.
using Pair = std::int32_t;

struct PairKernels {
  [[nodiscard]] bool exist() const { return are_supported != nullptr && are_supported(); }

  bool (*are_supported)() = nullptr;
  /// Column j of `to` takes columns 2j and 2j + 1 of `x`. False if an entry is not whole.
  bool (*pack)(ConstMatrixView<double> x, MatrixView<Pair> to) = nullptr;
  /// c += a bᵀ, which must not overflow. Columns are whole cache lines, and `c` has a multiple
  /// of 8.
  void (*multiply)(MatrixView<Pair> c, ConstMatrixView<Pair> a, ConstMatrixView<Pair> b,
                   const std::array<Upcoming, 2>& upcoming) = nullptr;
  void (*add_widened)(ConstMatrixView<Pair> x, MatrixView<double> sum) = nullptr;
};

/// All the kernels for one instruction set.
struct KernelSet {
  std::string_view name;
  std::tuple<Kernels<float>, Kernels<double>, Kernels<std::complex<float>>,
             Kernels<std::complex<double>>>
      dense;
  std::tuple<SecularKernels<float>, SecularKernels<double>> secular;
  FourierKernels fourier;
  RowKernels rows;
  PairKernels pairs;
};

/// The sets that this processor can run, from the portable one to the fastest.
std::span<const KernelSet* const> available_kernels();

/// Throws `Unavailable` if this processor cannot run the set of that name.
const KernelSet& find_kernels(std::string_view name);

}  // namespace eigenkit
