#include "iterative/projected_problem.hpp"

#include "dense/projected.hpp"
#include "iterative/orthonormalize.hpp"
#include "operators/scaled_operator.hpp"

namespace eigenkit {
namespace {

/// The dense solver's errors are harmless if no value is this many times the least scale.
constexpr double kOneScale = 16;
constexpr int kMostSweeps = 30;
/// Up to this angle a vector stays itself.
constexpr double kSmallTurn = 0.1;
/// Each projection leaves ε of a stiff vector in a soft one, and the range of a type is about
/// twenty of those.
constexpr int kMostProjections = 24;

/// (x, y) ← (c x − conj(s) y, s x + c y).
template <Scalar W>
void rotate_pair(Index count, W* x, W* y, double c, W s) {
  for (Index i = 0; i < count; ++i) {
    const W old = x[i];
    x[i] = c * old - conjugate(s) * y[i];
    y[i] = s * old + c * y[i];
  }
}

/// Cyclic Jacobi on `g`, with the rotations gathered in `z`. An entry is negligible below ε times
/// the `roots` of the scales of its two vectors.
template <Scalar W>
class Jacobi {
 public:
  Jacobi(MatrixView<W> g, MatrixView<W> z, std::vector<double> roots,
         std::span<const double> leeway, double epsilon)
      : g_(g), z_(z), roots_(std::move(roots)), leeway_(leeway), epsilon_(epsilon) {}

  /// False if there was nothing to rotate.
  bool sweep(const Monitor& monitor, Index fixed) {
    bool has_rotated = false;
    for (Index q = fixed; q < g_.cols; ++q) {
      monitor.checkpoint();
      for (Index p = 0; p < q; ++p) has_rotated = rotate(p, q, p < fixed) || has_rotated;
    }
    return has_rotated;
  }

 private:
  bool rotate(Index p, Index q, bool is_fixed) {
    const double size = std::abs(g_(p, q));
    if (size <= epsilon_ * roots_[p] * roots_[q]) return false;
    const double first = std::real(g_(p, p));
    const double second = std::real(g_(q, q));
    const double half_gap = (second - first) / 2;
    const double t = size / (half_gap + std::copysign(std::hypot(half_gap, size), half_gap));
    if (is_fixed &&
        std::abs(t) > std::min(leeway_[q], kSmallTurn) * std::min(roots_[p] / roots_[q], 1.0))
      return false;
    const double c = 1 / std::sqrt(1 + t * t);
    const W s = t * c * (g_(p, q) / size);
    rotate_pair(g_.rows, g_.column(p), g_.column(q), c, s);
    rotate_pair(z_.rows, z_.column(p), z_.column(q), c, s);
    for (Index j = 0; j < g_.cols; ++j) {
      g_(p, j) = conjugate(g_(j, p));
      g_(q, j) = conjugate(g_(j, q));
    }
    g_(p, p) = first - t * size;
    g_(q, q) = second + t * size;
    g_(p, q) = g_(q, p) = 0;
    return true;
  }

  MatrixView<W> g_;
  MatrixView<W> z_;
  std::vector<double> roots_;
  std::span<const double> leeway_;
  double epsilon_;
};

template <Scalar T>
struct Projection {
  Projection(Pencil<T>& pencil, ConstMatrixView<T> x) : g(x.cols, x.cols) {
    const Block<T> ax = pencil.space.allocate(x.cols);
    pencil.multiply(x, ax.view);
    pencil.euclidean.overlap(x, ax.view, g.view());
    for (Index j = 0; j < x.cols; ++j) {
      const double value = std::real(g.view()(j, j));
      scales.push_back(pencil.scale_of(x.at(j), value));
      largest = std::max(largest, std::abs(value));
      log_scales += std::log(scales.back());
    }
  }

  Buffer<T> g;
  std::vector<double> scales;
  double largest = 0;
  double log_scales = 0;
};

/// False if there was nothing to rotate.
template <Scalar T>
bool rotate_by_jacobi(Pencil<T>& pencil, const Projection<T>& projection, MatrixView<T> x,
                      Index fixed, std::span<const double> leeway) {
  const Index k = x.cols;
  const MatrixView<T> given = projection.g.view();
  const Buffer<Widened<T>> g(k, k);
  const auto z = Buffer<Widened<T>>::zeros(k, k);
  std::vector<double> roots(k);
  for (Index j = 0; j < k; ++j) {
    // Of the two products that give an entry, that with the softer vector has the smaller errors.
    for (Index i = 0; i < k; ++i) {
      const bool is_softer =
          std::pair(projection.scales[j], j) <= std::pair(projection.scales[i], i);
      g.view()(i, j) = is_softer ? given(i, j) : conjugate(given(j, i));
    }
    z.view()(j, j) = 1;
    roots[j] = std::sqrt(projection.scales[j]);
  }
  Jacobi<Widened<T>> jacobi(g.view(), z.view(), std::move(roots), leeway, kEpsilon<T>);
  int sweeps = 0;
  while (sweeps < kMostSweeps && jacobi.sweep(pencil.context().monitor, fixed)) ++sweeps;
  if (sweeps == 0) return false;
  // A turn below rounding level would spoil the small entries of a fixed vector, for no gain.
  for (Index j = 0; j < fixed; ++j) {
    for (Index i = fixed; i < k; ++i) {
      if (std::abs(z.view()(i, j)) < 8 * kEpsilon<T>) z.view()(i, j) = 0;
    }
  }
  convert(z.view(), given);
  pencil.operations->rotate(x, given);
  return true;
}

}  // namespace

template <Scalar T>
void solve_projected(Pencil<T>& pencil, MatrixView<T> x, Index fixed,
                     std::span<const double> leeway) {
  const MatrixView<T> active = x.columns_from(fixed);
  orthonormalize(pencil.space, x, fixed, {.uses_reflectors = false});
  Projection<T> projection(pencil, active);
  const bool is_one_scale = projection.largest <= kOneScale * std::ranges::min(projection.scales);
  if (is_one_scale) {
    diagonalize(pencil.context(), projection.g.view());
    pencil.operations->rotate(active, projection.g.view());
  }
  if (fixed > 0) projection = {pencil, x};
  if (fixed == 0 && is_one_scale) return;
  for (int pass = 0;
       pass < kMostProjections && rotate_by_jacobi(pencil, projection, x, fixed, leeway); ++pass) {
    const double before = projection.log_scales;
    projection = {pencil, x};
    if (projection.log_scales > before - 1) return;
  }
}

#define INSTANTIATE(T) \
  template void solve_projected(Pencil<T>&, MatrixView<T>, Index, std::span<const double>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
