#include "dense/jacobi.hpp"

#include "dense/permutation.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

/// Convergence is quadratic in the end, and takes about ten.
constexpr int kMaxJacobiSweeps = 60;
/// Two groups of this many columns stay in the second-level cache while all their pairs are
/// rotated.
constexpr Index kColumnsInGroup = 16;

/// Column j of X is kept as 2^exponents[j] times a column whose length is near one, so that the
/// columns may differ by the whole range of the type.
template <Scalar T>
class ColumnRotator {
 public:
  ColumnRotator(const Context& context, MatrixView<T> x, MatrixView<T> followers)
      : context_(context),
        kernels_(context.kernels<T>()),
        x_(x),
        followers_(followers),
        tolerance_(std::sqrt(static_cast<double>(x.rows)) * kEpsilon<T>),
        exponents_(x.cols),
        lengths_(x.cols) {}

  std::vector<double> run() {
    // A cosine this small may be no more than the rounding error of the last rotation.
    const double settled = 4 * tolerance_;
    for (int sweeps = 0; sweep(sweeps) > settled; ++sweeps) {
      if (sweeps == kMaxJacobiSweeps)
        throw Error(ErrorCode::NotConverged, "the Jacobi iteration did not converge");
    }
    std::vector<double> values(x_.cols);
    for (Index j = 0; j < x_.cols; ++j) {
      measure(j);
      values[j] = std::ldexp(lengths_[j], exponents_[j]);
      for (Index i = 0; lengths_[j] > 0 && i < x_.rows; ++i) x_(i, j) /= lengths_[j];
    }
    const auto order =
        sorted_indices(x_.cols, [&](Index i, Index j) { return values[i] > values[j]; });
    permute_columns(x_, order);
    permute_columns(followers_, order);
    std::ranges::sort(values, std::greater{});
    return values;
  }

 private:
  void measure(Index j) {
    const int exponent = scale_exponent(largest_part(kernels_, x_.at(j)));
    scale_by_power_of_two(context_, x_.at(j), -exponent);
    exponents_[j] += exponent;
    lengths_[j] = std::sqrt(std::real(kernels_.dot(x_.rows, x_.column(j), x_.column(j))));
  }

  /// Takes every pair once, and returns the largest cosine that it met. The groups whose numbers
  /// have one sum, modulo their count, are disjoint pairs, which the threads share.
  double sweep(int earlier) {
    for (Index j = 0; j < x_.cols; ++j) measure(j);
    const Index groups = ceil_div(x_.cols, kColumnsInGroup);
    std::vector<double> largest(groups);
    for (Index sum = 0; sum < groups; ++sum) {
      context_.team.for_each(groups, [&](Index first, int /*slot*/) {
        const Index second = (groups + sum - first) % groups;
        if (second < first) return;
        // The number of sweeps is not known, so each is taken for a quarter of what is left.
        const double done = earlier + static_cast<double>(sum) / static_cast<double>(groups);
        context_.monitor.advance(1 - std::pow(0.75, done), 1);
        const Range left = even_piece(x_.cols, groups, first);
        const Range right = even_piece(x_.cols, groups, second);
        for (Index p = left.begin; p < left.end; ++p) {
          for (Index q = std::max(right.begin, p + 1); q < right.end; ++q)
            largest[first] = std::max(largest[first], rotate(p, q));
        }
      });
    }
    return std::ranges::max(largest);
  }

  /// Makes two columns orthogonal. Returns the cosine of the angle that they had.
  double rotate(Index p, Index q) {
    if (lengths_[p] == 0 || lengths_[q] == 0) return 0;
    const auto ratio = [&] {
      return std::ldexp(lengths_[q] / lengths_[p], exponents_[q] - exponents_[p]);
    };
    if (ratio() > 1) std::swap(p, q);
    const T overlap = kernels_.dot(x_.rows, x_.column(p), x_.column(q));
    const double size = std::sqrt(squared_magnitude(overlap));
    const double cosine = size / (lengths_[p] * lengths_[q]);
    if (cosine <= tolerance_) return cosine;

    // tan θ = r τ, where r ≤ 1 is the ratio of the lengths. It may underflow; τ does not.
    const double r = ratio();
    const double gap = (1 - r) * (1 + r);
    const double tau = 2 * cosine / (gap + std::sqrt(gap * gap + 4 * r * r * cosine * cosine));
    const double c = 1 / std::sqrt(1 + r * r * tau * tau);
    const T phase = overlap / size;
    const T half = conjugate(phase) * (c * r * tau / (1 + c));  // tan θ/2
    shear(x_, p, q, times_power_of_two(half, exponents_[q] - exponents_[p]),
          phase * (c * tau * lengths_[q] / lengths_[p]));
    if (followers_.rows > 0) shear(followers_, p, q, half, phase * (c * r * tau));

    lengths_[p] *= std::sqrt(1 + r * r * tau * cosine);
    if (const double kept = 1 - tau * cosine; kept > 0.5) {
      lengths_[q] *= std::sqrt(kept);
    } else {
      measure(q);  // The formula would cancel.
    }
    return cosine;
  }

  /// A rotation as three shears. Unlike a cosine that is rounded to one, they lengthen nothing.
  void shear(MatrixView<T> a, Index p, Index q, T half_tangent, T sine) const {
    kernels_.add_scaled(a.rows, half_tangent, a.column(q), a.column(p));
    kernels_.add_scaled(a.rows, -sine, a.column(p), a.column(q));
    kernels_.add_scaled(a.rows, half_tangent, a.column(q), a.column(p));
  }

  const Context& context_;
  const Kernels<T>& kernels_;
  MatrixView<T> x_;
  MatrixView<T> followers_;
  double tolerance_;
  std::vector<int> exponents_;
  std::vector<double> lengths_;
};

}  // namespace

template <Scalar T>
std::vector<double> rotate_to_orthogonal(const Context& context, MatrixView<T> x,
                                         MatrixView<T> followers) {
  if (x.cols == 0) return {};
  return context.monitor.phase("jacobi",
                               [&] { return ColumnRotator<T>(context, x, followers).run(); });
}

#define INSTANTIATE(T) \
  template std::vector<double> rotate_to_orthogonal(const Context&, MatrixView<T>, MatrixView<T>);
INSTANTIATE(double)
INSTANTIATE(std::complex<double>)

}  // namespace eigenkit
