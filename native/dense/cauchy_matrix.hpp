// The eigenvectors of a merge, Xᵢⱼ = sⱼ ẑᵢ / (dᵢ − λⱼ), in O(m log m) storage and flops a product.
//
// On an interval of roots, 1/(d − λ) is a smooth function of λ for every pole d that is far from
// the interval. Its interpolant at p Chebyshev nodes has the relative error 1/Tₚ(c), where c is the
// pole's distance from the centre in radii. We keep that below the unit roundoff, so each entry of
// X is as accurate as if it were stored. All far poles together then cost one polynomial.
//
// The roots are halved recursively. An interval inherits its parent's polynomial and adds the poles
// that are far from it but were not from the parent. The smallest evaluate the polynomial at their
// roots, and take the poles that are still near entry by entry. Each such step is a small dense
// block.
#pragma once

#include <functional>

#include "core/buffer.hpp"
#include "dense/merge.hpp"

namespace eigenkit {

template <RealScalar R>
class CauchyMatrix {
 public:
  using Root = typename Merge<R>::Root;
  /// Receives the columns of a product that belong to a range of roots.
  using Sink = std::function<void(Range roots, ConstMatrixView<R> columns)>;

  /// One row for each pole and one column for each root, both ascending.
  CauchyMatrix(const Context& context, std::span<const R> poles, std::span<const R> weights,
               std::span<const Root> roots);

  /// The columns that the `scratch` of a product must have. It has the rows of `s`.
  [[nodiscard]] Index scratch_columns() const;

  /// s X.
  void multiply(ConstMatrixView<R> s, MatrixView<R> scratch, const Sink& sink) const;
  /// product = s Xᵀ.
  void multiply_transposed(ConstMatrixView<R> s, MatrixView<R> scratch,
                           MatrixView<R> product) const;

 private:
  /// The points origin + (middle + radius x) for x in [−1, 1], kept relative to a pole so that they
  /// are distinct however tight a cluster is.
  struct Interval {
    R origin = 0;
    R middle = 0;
    R radius = 0;
  };

  /// What the steps above an interval have made of the poles.
  struct Inheritance {
    /// The poles that are not yet in a polynomial.
    Range near;
    /// How many polynomials lie above, each in its own scratch; the last is on `interval`.
    Index depth = 0;
    Interval interval{};
  };

  /// A block with rows for the inherited polynomial and two ranges of poles, and columns for
  /// `roots` if it is a leaf and else for the nodes of `interval`.
  struct Step {
    Inheritance parent;
    std::array<Range, 2> poles;
    Range roots;
    Interval interval{};
    bool is_leaf = false;
    Index start = 0;

    [[nodiscard]] Index inherited_rows() const;
    [[nodiscard]] Index rows() const {
      return inherited_rows() + poles[0].size() + poles[1].size();
    }
    [[nodiscard]] Index cols() const;
  };

  void plan(std::span<const R> poles, std::span<const Root> roots, Range range, Inheritance parent);
  void add_step(Step step);
  [[nodiscard]] MatrixView<R> block(const Step& step) const;
  [[nodiscard]] Upcoming block_at(Index index) const;

  const Kernels<R>& kernels_;
  std::vector<Step> steps_;
  Index size_ = 0;
  Index depth_ = 0;
  Buffer<R> blocks_;
};

}  // namespace eigenkit
