#include "dense/merge_tree.hpp"

#include <cmath>
#include <optional>

#include "blas/blas.hpp"
#include "dense/graded.hpp"

namespace eigenkit {
namespace {

/// Above this order a merge is faster than QL iteration.
constexpr Index kMaxLeafSize = 16;

/// QL iteration follows a steady grade, but smears a large entry in the midst of small ones. Merges
/// keep those apart, so they take over down to order 2, unless a tear would swamp a diagonal entry.
template <RealScalar R>
Index graded_leaf_size(const Tridiagonal<R>& t) {
  constexpr R kLargestTear = 4;
  for (Index i = 0; i + 1 < t.order(); ++i) {
    const R smaller = std::min(std::abs(t.diagonal[i]), std::abs(t.diagonal[i + 1]));
    if (std::abs(t.off_diagonal[i]) > kLargestTear * smaller) return kMaxLeafSize;
  }
  return 2;
}

}  // namespace

template <RealScalar R>
MergeTree<R>::MergeTree(const Context& context, Tridiagonal<R> t, bool values_only)
    : values_(t.diagonal) {
  const auto graded = is_graded(t) ? std::optional(t) : std::nullopt;
  const R least_scale = graded ? t.least_scale : 1;
  const Index leaf_size = graded ? graded_leaf_size(t) : kMaxLeafSize;
  const Index n = std::ssize(values_);
  while (ceil_div(n, Index{1} << leaf_level_) > leaf_size) ++leaf_level_;
  const Index leaves = Index{1} << leaf_level_;
  leaves_ = Buffer<R>(leaf_size * leaf_size, leaves);
  merges_.resize(leaves - 1);
  std::vector<R> first_row(n);
  std::vector<R> last_row(n);

  // Tearing the matrix at an entry e leaves the halves plus |e| u uᵀ, with u = (…, 1, ±1, …).
  for (Index leaf = 1; leaf < leaves; ++leaf) {
    const Index tear = span({leaf_level_, leaf}).begin;
    values_[tear - 1] -= std::abs(t.off_diagonal[tear - 1]);
    values_[tear] -= std::abs(t.off_diagonal[tear - 1]);
  }

  for_each_node(context, {}, leaf_level_, [&](Node leaf, const Context& /*inner*/) {
    const Index begin = span(leaf).begin;
    const MatrixView<R> vectors = leaf_vectors(leaf);
    std::array<R, 2 * kMaxLeafSize> work{};
    blas::solve_small_tridiagonal(&values_[begin], &t.off_diagonal[begin], vectors, work.data());
    for (Index j = 0; j < vectors.cols; ++j) {
      first_row[begin + j] = vectors(0, j);
      last_row[begin + j] = vectors(vectors.rows - 1, j);
    }
  });

  for (int level = leaf_level_ - 1; level >= 0; --level) {
    context.monitor.advance(1, std::ldexp(2.0, level));  // Each level costs as much as all below.
    for_each_node(context, {}, level, [&](Node node, const Context& inner) {
      const Range rows = span(node);
      const Index tear = span(node.child(0)).end;
      const auto part = [&](std::vector<R>& x) {
        return std::span(x).subspan(rows.begin, rows.size());
      };
      merges_[position(node)] = merge_halves<R>(
          inner, {part(values_), part(first_row), part(last_row)}, tear - rows.begin,
          t.off_diagonal[tear - 1], least_scale, values_only && level == 0);
    });
  }
  if (graded) refine_small_values(context, *graded, values_);
}

template class MergeTree<float>;
template class MergeTree<double>;

}  // namespace eigenkit
