#include "signal/lines.hpp"

#include <numbers>

#include "blas/blas.hpp"
#include "core/error.hpp"

#include "dense/svd.hpp"

namespace eigenkit {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
/// Powers are formed by multiplying, from an exact one this often, so that errors do not add up.
constexpr Index kRun = 64;
/// Below this logarithm a scaled power counts as zero, before its square can be subnormal and slow.
constexpr double kNegligibleLog = -150;

/// Calls `body(n, exp(log_size + n damping + i (phase + 2π n frequency)))` for each n below `count`
/// in a run that reaches above exp(`floor`).
template <class Body>
void for_each_power(const Line& line, double log_size, double floor, Index count,
                    const Body& body) {
  const Index run = std::abs(line.damping) * kRun > -kNegligibleLog ? 1 : kRun;
  std::array<Sample, kRun> steps{1};
  const Sample z = std::polar(std::exp(line.damping), kTurn * line.frequency);
  for (Index k = 1; k < run; ++k) steps[k] = steps[k - 1] * z;
  for (Index first = 0; first < count; first += run) {
    const auto n = static_cast<double>(first);
    const double log_first = log_size + (first > 0 ? n * line.damping : 0);
    if (log_first + (line.damping > 0 ? static_cast<double>(run - 1) * line.damping : 0) < floor)
      continue;
    const Sample start =
        std::polar(std::exp(log_first), line.phase + kTurn * std::remainder(n * line.frequency, 1));
    for (Index k = 0; k < std::min(run, count - first); ++k) body(first + k, start * steps[k]);
  }
}

/// The R of a = Q R, which is destroyed. Modified Gram-Schmidt loses the orthogonality of Q, but
/// for least squares on an augmented matrix it is as stable as reflectors (Björck, 1967).
Buffer<Sample> triangulate(const Context& context, MatrixView<Sample> a) {
  const Kernels<Sample>& kernels = context.kernels<Sample>();
  auto r = Buffer<Sample>::zeros(a.cols, a.cols);
  for (Index j = 0; j < a.cols; ++j) {
    context.monitor.checkpoint();
    Sample* const column = a.column(j);
    for (Index i = 0; i < j; ++i) {
      r.column(j)[i] = kernels.dot(a.rows, a.column(i), column);
      kernels.add_scaled(a.rows, -r.column(j)[i], a.column(i), column);
    }
    const double norm = std::sqrt(std::real(kernels.dot(a.rows, column, column)));
    r.column(j)[j] = norm;
    kernels.scale(a.rows, norm > 0 ? 1 / norm : 0, column, column);
  }
  return r;
}

/// y ← R⁺ y, where singular values lost in rounding count as zero. Two poles may all but coincide.
void solve_triangle(const Context& context, MatrixView<Sample> r, MatrixView<Sample> y) {
  const Index k = r.cols;
  double smallest = std::abs(r(0, 0));
  for (Index j = 1; j < k; ++j) smallest = std::min(smallest, std::abs(r(j, j)));
  if (smallest > std::sqrt(kEpsilon<double>))
    return blas::solve_triangular(blas::Side::Left, Op::None, r, y);

  Buffer<Sample> triangle(k, k);
  copy(r, triangle.view());
  const Buffer<Sample> u(k, k);
  const Buffer<Sample> v(k, k);
  const Buffer<Sample> c(k);
  const std::vector<double> values =
      decompose<Sample>(context, std::move(triangle), {u.view(), v.view()});
  blas::multiply(Op::Adjoint, u.view(), y, c.view());
  for (Index j = 0; j < k; ++j)
    c.data()[j] *=
        values[j] > static_cast<double>(k) * kEpsilon<double> * values[0] ? 1 / values[j] : 0;
  blas::multiply(Op::None, v.view(), c.view(), y);
}

}  // namespace

void add_line(const Line& line, double factor, std::span<Sample> x) {
  const double floor = std::log(std::numeric_limits<double>::denorm_min());
  for_each_power(
      line, std::log(std::abs(line.amplitude)), floor, std::ssize(x), [&](Index n, Sample value) {
        x[n] += (line.amplitude < 0 ? -factor : factor) * value;
        if (is_finite(x[n])) return;
        throw Error(ErrorCode::Overflow, "a growing line overflows at sample " + std::to_string(n) +
                                             "; use fewer points, or leave it out");
      });
}

std::vector<Line> fit_amplitudes(const Context& context, std::span<const Sample> poles,
                                 std::span<const Sample> x) {
  const Index n = std::ssize(x);
  const Index k = std::ssize(poles);
  // Each column is scaled to a largest entry of one, or a growing line would drown the others.
  const auto log_scale = [&](const Line& line) {
    return -std::max(line.damping, 0.0) * static_cast<double>(n - 1);
  };
  std::vector<Line> lines(k);
  const auto system = Buffer<Sample>::zeros(n, k + 1);
  for (Index j = 0; j < k; ++j) {
    lines[j] = {std::arg(poles[j]) / kTurn, std::log(std::abs(poles[j]))};
    for_each_power(lines[j], log_scale(lines[j]), kNegligibleLog, n,
                   [&](Index i, Sample value) { system.column(j)[i] = value; });
  }
  std::ranges::copy(x, system.column(k));
  const Buffer<Sample> r = triangulate(context, system.view());  // [V x] = Q [R y]
  const MatrixView<Sample> c = r.view().block(0, k, k, 1);
  solve_triangle(context, r.view().block(0, 0, k, k), c);
  for (Index j = 0; j < k; ++j) {
    lines[j].amplitude = std::abs(c(j, 0)) * std::exp(log_scale(lines[j]));
    lines[j].phase = std::arg(c(j, 0));
  }
  return lines;
}

}  // namespace eigenkit
