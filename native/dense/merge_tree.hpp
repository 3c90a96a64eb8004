// Divide and conquer for the symmetric tridiagonal eigenproblem, in two passes.
//
// The first, here, finds every eigenvalue in O(n²): a merge needs only the first and last rows of
// its halves' eigenvectors, so only those are carried up. It keeps each merge in O(m) storage. The
// second pass (`tree_vectors.hpp`) forms from them just the eigenvectors that are wanted. The
// eigenvalues are thus the same bits whichever vectors are asked for.
#pragma once

#include "dense/merge.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit {

/// A node of the complete binary tree: the root is at level 0.
struct Node {
  int level = 0;
  Index index = 0;

  [[nodiscard]] Node child(Index which) const { return {level + 1, 2 * index + which}; }
};

template <RealScalar R>
class MergeTree {
 public:
  /// The entries of `t` must be below one in size, and the largest not far below.
  MergeTree(const Context& context, Tridiagonal<R> t, bool values_only);

  /// Ascending.
  [[nodiscard]] const std::vector<R>& values() const { return values_; }

  [[nodiscard]] int leaf_level() const { return leaf_level_; }
  [[nodiscard]] Range span(Node node) const {
    return even_piece(std::ssize(values_), Index{1} << node.level, node.index);
  }
  [[nodiscard]] const Merge<R>& merge(Node node) const { return merges_[position(node)]; }
  [[nodiscard]] MatrixView<R> leaf_vectors(Node leaf) const {
    return leaves_.piece(leaf.index, span(leaf).size(), span(leaf).size());
  }

  /// Calls `work(node, context)` on the descendants of `top` at `level`. The threads take a node
  /// each while the nodes are small or many, and otherwise share the work within each node.
  template <class Work>
  void for_each_node(const Context& context, Node top, int level, const Work& work) const {
    const Index count = Index{1} << (level - top.level);
    const Index size = span(top).size() / count;
    const bool is_many = count >= context.team.size() * (size < kSharedNodeSize ? 1 : 4);
    const Context inner = context.with_team(context.team.only_if(!is_many));
    context.team.only_if(is_many).for_each(count, [&](Index i, int /*slot*/) {
      context.monitor.checkpoint();
      work(Node{level, top.index * count + i}, inner);
    });
  }

 private:
  /// From this order on, a node has enough work to keep several threads evenly busy.
  static constexpr Index kSharedNodeSize = 384;

  static Index position(Node node) { return (Index{1} << node.level) - 1 + node.index; }

  std::vector<R> values_;
  int leaf_level_ = 0;
  Buffer<R> leaves_;
  std::vector<Merge<R>> merges_;
};

}  // namespace eigenkit
