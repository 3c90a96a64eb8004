#include "dense/definite_tridiagonal.hpp"

#include <numeric>

#include "dense/bisection.hpp"
#include "dense/definite.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

/// T = L D Lᵀ, as the pivots dᵢ and the ratios lᵢ₋₁² dᵢ₋₁ / dᵢ, which no scaling of T changes.
class TridiagonalFactors {
 public:
  /// Of `t` with its diagonal lowered by the part `margin`.
  template <RealScalar R>
  TridiagonalFactors(const Tridiagonal<R>& t, double margin)
      : pivots_(t.order()), ratios_(t.order()) {
    double pivot = 1;  // Of T scaled by powers of two to a diagonal near one.
    int earlier = 0;
    for (Index i = 0; i < t.order(); ++i) {
      const int exponent = scale_exponent(t.diagonal[i]) / 2;
      const double coupling =
          i > 0 ? std::ldexp(double{t.off_diagonal[i - 1]}, -earlier - exponent) : 0;
      const double removed = coupling * coupling / pivot;
      pivot = std::ldexp(double{t.diagonal[i]}, -2 * exponent) * (1 - margin) - removed;
      pivots_[i] = std::ldexp(pivot, 2 * exponent);
      if (!(pivots_[i] > 0)) refuse_indefinite("the matrix", i);
      ratios_[i] = removed / pivot;
      earlier = exponent;
    }
  }

  /// How many eigenvalues are at most each x: the pivots dᵢ (1 + sᵢ) of T − x I that are not
  /// positive.
  [[nodiscard]] Shifts count_up_to(const Shifts& x) const {
    constexpr double kHuge = 1e100;  // Beyond this, s / (1 + s) is one.
    constexpr double kTiny = kEpsilon<double> * kEpsilon<double>;
    Shifts counts{};
    Shifts carried{};
    for (std::size_t i = 0; i < pivots_.size(); ++i) {
      for (Index k = 0; k < kShiftsAtOnce; ++k) {
        const double s =
            carried[k] * ratios_[i] - std::min(std::max(x[k], 0.0) / pivots_[i], kHuge);
        const double pivot = (1 + s) - kTiny;  // Only zero is moved.
        counts[k] += pivot < 0 ? 1 : 0;
        carried[k] = s / pivot;
      }
    }
    return counts;
  }

 private:
  std::vector<double> pivots_;
  std::vector<double> ratios_;
};

/// The indices whose values may lie in the selection's interval once they are rounded to `R`.
template <RealScalar R>
Range candidates(const TridiagonalFactors& factors, const Selection& selection) {
  const double slack = std::numeric_limits<R>::denorm_min();
  const Shifts counts = factors.count_up_to(
      {selection.low * (1 - 2 * kEpsilon<R>)-slack, selection.high * (1 + 2 * kEpsilon<R>)+slack});
  const auto [first, last] = selection.indices;
  const Index begin = std::clamp(static_cast<Index>(counts[0]), first, last);
  return {begin, std::clamp(static_cast<Index>(counts[1]), begin, last)};
}

template <RealScalar R>
LoadedMatrix<R> fill_in(const Tridiagonal<R>& t, Index tile_size) {
  LoadedMatrix<R> a{TiledMatrix<R>(t.order(), tile_size)};
  for (Index tile = 0; tile < a.tiles.tiles(); ++tile) {
    const MatrixView<R> strip = a.tiles.strip(tile);
    const Index corner = a.tiles.span(tile).begin;
    set_zero(strip);
    for (Index i = 0; i < strip.rows; ++i) {
      strip(i, i) = t.diagonal[corner + i];
      if (i > 0) strip(i, i - 1) = t.off_diagonal[corner + i - 1];
      if (i + 1 < strip.cols) strip(i, i + 1) = t.off_diagonal[corner + i];
      a.largest = std::max(a.largest, strip(i, i));
    }
  }
  return a;
}

}  // namespace

template <RealScalar R>
Spectrum<R> solve_definite_tridiagonal(const Context& context, const Tridiagonal<R>& t,
                                       const Selection& selection, const VectorSink<R>& sink) {
  const Index n = t.order();
  if (n == 0) return {};
  [[maybe_unused]] const TridiagonalFactors lowered(t, definite_margin(n));  // Throws if doubtful.
  const TridiagonalFactors factors(t, 0);
  const Range found = candidates<R>(factors, selection);
  std::vector<R> values(found.size());
  context.monitor.phase("tridiagonal-values", [&] {
    context.team.for_each(ceil_div(found.size(), kShiftsAtOnce), [&](Index task, int /*slot*/) {
      const Index start = task * kShiftsAtOnce;
      context.monitor.advance(static_cast<double>(start), static_cast<double>(found.size()));
      Shifts indices{};
      std::iota(indices.begin(), indices.end(), static_cast<double>(found.begin + start));
      const Shifts some = bisect_spectrum(context.monitor, indices,
                                          [&](const Shifts& x) { return factors.count_up_to(x); });
      for (Index j = start; j < std::min(start + kShiftsAtOnce, found.size()); ++j)
        values[j] = static_cast<R>(some[j - start]);
    });
  });
  Spectrum<R> spectrum =
      select_spectrum(std::move(values), {{0, found.size()}, selection.low, selection.high});
  if (!sink) return spectrum;
  if (spectrum.count() == 0) {
    sink(0);
    return spectrum;
  }

  const Plan plan = make_plan<R>({n}, {.accuracy = Accuracy::Relative});
  const Range wanted{found.begin + spectrum.selected.begin, found.begin + spectrum.selected.end};
  solve_hermitian<R>(context, plan, {fill_in(t, plan.tile_size)}, {wanted}, sink);
  return spectrum;
}

#define INSTANTIATE_REAL(R)                                                              \
  template Spectrum<R> solve_definite_tridiagonal(const Context&, const Tridiagonal<R>&, \
                                                  const Selection&, const VectorSink<R>&);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE_REAL)

}  // namespace eigenkit
