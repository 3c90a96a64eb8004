// The second pass of divide and conquer. The eigenvector matrix is a product with one block
// diagonal factor for each level of the tree, Q = Q_leaves ⋯ X₁ X₀.
//
// All n columns are cheapest from the leaves up, in 4n³/3 flops less what deflates. For k columns
// it is cheaper to start from those columns of X₀ and go down, in 2n²k flops, until the nodes are
// smaller than k; only those are formed whole.
#include "dense/tree_vectors.hpp"

#include <cmath>

#include "blas/blas.hpp"
#include "dense/merge_vectors.hpp"

namespace eigenkit {
namespace {

/// q = all eigenvectors of the subtree at `top`.
template <RealScalar R>
void form_subtree(const Context& context, const MergeTree<R>& tree, Node top, MatrixView<R> q) {
  const Index corner = tree.span(top).begin;
  const auto block_of = [&](Node node) {
    const Range rows = tree.span(node);
    return q.block(rows.begin - corner, rows.begin - corner, rows.size(), rows.size());
  };
  tree.for_each_node(context, top, tree.leaf_level(), [&](Node leaf, const Context& /*inner*/) {
    copy(tree.leaf_vectors(leaf), block_of(leaf));
  });
  const Buffer<R> workspace(q.rows, q.cols);
  for (int level = tree.leaf_level() - 1; level >= top.level; --level) {
    if (top.level == 0) context.monitor.advance(1, std::ldexp(4.0, 2 * level));
    const Index largest = ceil_div(std::ssize(tree.values()), Index{1} << level);
    tree.for_each_node(context, top, level, [&](Node node, const Context& inner) {
      R* const share =
          workspace.data() + (tree.span(node).begin - corner) * std::min(largest, q.rows);
      multiply_by_merge(inner, tree.merge(node), block_of(node), tree.span(node.child(0)).size(),
                        share);
    });
  }
}

/// z ← Q z, for the eigenvectors Q of the subtree at `node`.
template <RealScalar R>
void apply_subtree(const Context& context, const MergeTree<R>& tree, Node node, MatrixView<R> z) {
  constexpr Index kPanelWidth = 256;
  const Buffer<R> q(z.rows, z.rows);
  form_subtree(context, tree, node, q.view());
  const Index width = std::min(kPanelWidth, ceil_div(z.cols, context.team.size()));
  const Buffer<R> panels(z.rows * width, context.team.size());
  context.team.for_each_range(z.cols, width, [&](Range columns, int slot) {
    context.monitor.checkpoint();
    const MatrixView<R> panel = panels.piece(slot, z.rows, columns.size());
    copy(z.columns(columns), panel);
    blas::multiply(q.view(), panel, R{0}, z.columns(columns));
  });
}

}  // namespace

template <RealScalar R>
void form_eigenvectors(const Context& context, const MergeTree<R>& tree, Range wanted,
                       MatrixView<R> z) {
  if (z.cols == 0) return;
  if (tree.leaf_level() == 0) return copy(tree.leaf_vectors({}).columns(wanted), z);
  if (z.cols == z.rows) return form_subtree(context, tree, {}, z);

  form_merge_columns(context, tree.merge({}), wanted, z);
  int level = 1;
  for (; level < tree.leaf_level() && (z.rows >> level) > z.cols; ++level) {
    tree.for_each_node(context, {}, level, [&](Node node, const Context& inner) {
      apply_merge(inner, tree.merge(node), z.row_range(tree.span(node)));
    });
    context.monitor.advance(1 - std::ldexp(1.0, -level), 1);
  }
  tree.for_each_node(context, {}, level, [&](Node node, const Context& inner) {
    apply_subtree(inner, tree, node, z.row_range(tree.span(node)));
  });
}

#define INSTANTIATE(R) \
  template void form_eigenvectors(const Context&, const MergeTree<R>&, Range, MatrixView<R>);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE)

}  // namespace eigenkit
