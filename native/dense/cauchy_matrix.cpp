#include "dense/cauchy_matrix.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace eigenkit {
namespace {

/// A pole is far if it lies this many radii from the centre of an interval.
constexpr double kFarRadii = 2.5;
/// 1/T₁₂(2.5) = 1.4e-8 and 1/T₂₄(2.5) = 9.4e-17.
template <RealScalar R>
constexpr Index kNodes = 3 * sizeof(R);
/// Up to this many roots, halving again would cost more than it saves.
constexpr Index kMaxLeafRoots = 64;
/// Intervals are cut at whole register tiles.
constexpr Index kCutUnit = 8;

template <RealScalar R>
struct Chebyshev {
  std::array<R, kNodes<R>> nodes{};
  std::array<R, kNodes<R>> weights{};

  Chebyshev() {
    for (Index k = 0; k < kNodes<R>; ++k) {
      const double angle = std::numbers::pi * (static_cast<double>(k) + 0.5) / kNodes<R>;
      nodes[k] = static_cast<R>(std::cos(angle));
    }
    // The barycentric weights of the nodes as they were rounded.
    for (Index k = 0; k < kNodes<R>; ++k) {
      double product = 1;
      for (const R other : nodes) product *= other == nodes[k] ? 1 : 2 * (double{nodes[k]} - other);
      weights[k] = static_cast<R>(1 / product);
    }
  }

  /// basis = scale × the Lagrange polynomials at x.
  void evaluate(const Context& context, R x, R scale, R* basis) const {
    context.secular<R>().vector(kNodes<R>, nodes.data(), weights.data(), {x, 0}, 1, basis);
    const R sum = std::reduce(basis, basis + kNodes<R>);
    if (std::isfinite(sum)) return context.kernels<R>().scale(kNodes<R>, scale / sum, basis, basis);
    for (Index k = 0; k < kNodes<R>; ++k) basis[k] = x == nodes[k] ? scale : 0;
  }
};

/// The scratch of the polynomial at `depth`, counting from one: its values at the nodes.
template <RealScalar R>
MatrixView<R> polynomial(MatrixView<R> scratch, Index depth) {
  return scratch.columns(
      {kMaxLeafRoots + (depth - 1) * kNodes<R>, kMaxLeafRoots + depth * kNodes<R>});
}

}  // namespace

template <RealScalar R>
Index CauchyMatrix<R>::Step::inherited_rows() const {
  return parent.depth > 0 ? kNodes<R> : 0;
}

template <RealScalar R>
Index CauchyMatrix<R>::Step::cols() const {
  return is_leaf ? roots.size() : kNodes<R>;
}

template <RealScalar R>
CauchyMatrix<R>::CauchyMatrix(const Context& context, std::span<const R> poles,
                              std::span<const R> weights, std::span<const Root> roots)
    : kernels_(context.kernels<R>()) {
  if (!roots.empty()) plan(poles, roots, {0, std::ssize(roots)}, {.near = {0, std::ssize(poles)}});
  blocks_ = Buffer<R>(size_);

  static const Chebyshev<R> chebyshev;
  context.team.for_each(std::ssize(steps_), [&](Index index, int /*slot*/) {
    context.monitor.checkpoint();
    const Step& step = steps_[index];
    const Interval own = step.interval;
    const Interval above = step.parent.interval;
    for (Index j = 0; j < step.cols(); ++j) {
      const Root at = step.is_leaf
                          ? roots[step.roots.begin + j]
                          : Root{{own.origin, own.middle + own.radius * chebyshev.nodes[j]}, 1, 0};
      R* column = block(step).column(j);
      if (step.parent.depth > 0) {
        const R shift = (at.point.origin - above.origin) + (at.point.offset - above.middle);
        chebyshev.evaluate(context, shift / above.radius, at.scale, column);
        column += kNodes<R>;
      }
      for (const Range range : step.poles) {
        if (range.size() == 0) continue;
        context.secular<R>().vector(range.size(), &poles[range.begin], &weights[range.begin],
                                    at.point, at.scale, column);
        column += range.size();
      }
    }
  });
}

template <RealScalar R>
void CauchyMatrix<R>::plan(std::span<const R> poles, std::span<const Root> roots, Range range,
                           Inheritance parent) {
  const SecularPoint<R> first = roots[range.begin].point;
  const SecularPoint<R> last = roots[range.end - 1].point;
  const R radius = ((last.origin - first.origin) + (last.offset - first.offset)) / 2;
  const Interval interval{first.origin, first.offset + radius, radius};
  const auto first_pole_from = [&](double radii) {
    const auto is_before = [&](R d) {
      return (d - first.origin) - interval.middle < radii * radius;
    };
    const auto begin = poles.begin();
    return std::partition_point(begin + parent.near.begin, begin + parent.near.end, is_before) -
           begin;
  };
  const Range near{first_pole_from(-kFarRadii), first_pole_from(kFarRadii)};

  const Index saving = (parent.near.size() - near.size()) * (range.size() - kNodes<R>);
  const Index cost = kNodes<R> * (parent.depth > 0 ? kNodes<R> : range.size());
  if (saving > cost) {
    add_step({parent,
              {{{parent.near.begin, near.begin}, {near.end, parent.near.end}}},
              range,
              interval});
    parent = {near, parent.depth + 1, interval};
    depth_ = std::max(depth_, parent.depth);
  }
  if (range.size() <= kMaxLeafRoots) {
    return add_step({.parent = parent, .poles = {parent.near}, .roots = range, .is_leaf = true});
  }
  const Index cut = range.begin + round_up(range.size() / 2, kCutUnit);
  plan(poles, roots, {range.begin, cut}, parent);
  plan(poles, roots, {cut, range.end}, parent);
}

template <RealScalar R>
void CauchyMatrix<R>::add_step(Step step) {
  step.start = size_;
  size_ += step.rows() * step.cols();
  steps_.push_back(step);
}

template <RealScalar R>
MatrixView<R> CauchyMatrix<R>::block(const Step& step) const {
  return {blocks_.data() + step.start, step.rows(), step.cols(), step.rows()};
}

template <RealScalar R>
Upcoming CauchyMatrix<R>::block_at(Index index) const {
  return Range{0, std::ssize(steps_)}.contains(index) ? block(steps_[index]) : Upcoming{};
}

template <RealScalar R>
Index CauchyMatrix<R>::scratch_columns() const {
  return kMaxLeafRoots + depth_ * kNodes<R>;
}

template <RealScalar R>
void CauchyMatrix<R>::multiply(ConstMatrixView<R> s, MatrixView<R> scratch,
                               const Sink& sink) const {
  for (Index index = 0; index < std::ssize(steps_); ++index) {
    const Step& step = steps_[index];
    const MatrixView<R> result = step.is_leaf ? scratch.columns({0, step.cols()})
                                              : polynomial(scratch, step.parent.depth + 1);
    ProductOptions options{.upcoming = {block_at(index + 1)}};
    Index row = 0;
    const auto add = [&](ConstMatrixView<R> part) {
      kernels_.multiply(result, part, block(step).row_range({row, row + part.cols}), options);
      options = {Accumulate::Add};
      row += part.cols;
    };
    if (step.parent.depth > 0) add(polynomial(scratch, step.parent.depth));
    add(s.columns(step.poles[0]));
    if (step.poles[1].size() > 0) add(s.columns(step.poles[1]));
    if (step.is_leaf) sink(step.roots, result);
  }
}

template <RealScalar R>
void CauchyMatrix<R>::multiply_transposed(ConstMatrixView<R> s, MatrixView<R> scratch,
                                          MatrixView<R> product) const {
  // The same steps backwards, each handing its columns' sums to whatever made them.
  set_zero(scratch);
  set_zero(product);
  for (Index index = std::ssize(steps_) - 1; index >= 0; --index) {
    const Step& step = steps_[index];
    const ConstMatrixView<R> sums =
        step.is_leaf ? s.columns(step.roots) : polynomial(scratch, step.parent.depth + 1);
    ProductOptions options{Accumulate::Add, Op::Adjoint, {block_at(index - 1)}};
    Index row = 0;
    const auto add_to = [&](MatrixView<R> part) {
      kernels_.multiply(part, sums, block(step).row_range({row, row + part.cols}), options);
      options.upcoming = {};
      row += part.cols;
    };
    if (step.parent.depth > 0) add_to(polynomial(scratch, step.parent.depth));
    for (const Range range : step.poles) add_to(product.columns(range));
    if (!step.is_leaf) set_zero(polynomial(scratch, step.parent.depth + 1));
  }
}

template class CauchyMatrix<float>;
template class CauchyMatrix<double>;

}  // namespace eigenkit
