#include "dense/block_svd.hpp"

#include "dense/permutation.hpp"
#include "dense/qr.hpp"

namespace eigenkit {
namespace {

template <Scalar T>
struct RectanglePart {
  Buffer<T> a;
  std::vector<Real<T>> values{};
  /// A vector for each value that may be wanted, and then null vectors.
  std::array<Buffer<T>, 2> bases{};
};

/// A column of the basis of a block.
struct VectorSource {
  Index block;
  Index column;
};

Index thin_order(const Rectangle& block) {
  return std::min(std::ssize(block.rows), std::ssize(block.columns));
}

const Lines& lines_on(const Rectangle& block, int side) {
  return side == 0 ? block.rows : block.columns;
}

template <Scalar T>
Buffer<T> copy_rectangle(MatrixView<T> a, const Rectangle& block) {
  Buffer<T> part(std::ssize(block.rows), std::ssize(block.columns));
  for (Index j = 0; j < part.view().cols; ++j) {
    for (Index i = 0; i < part.view().rows; ++i)
      part.view()(i, j) = a(block.rows[i], block.columns[j]);
  }
  return part;
}

/// Makes room on one side for the first `count` vectors of the whole matrix, of which the blocks'
/// own values have `paired`. Returns where the others will be.
template <Scalar T>
std::vector<VectorSource> allocate_side(const std::vector<Rectangle>& blocks, int side, Index count,
                                        Index paired, std::vector<RectanglePart<T>>& parts) {
  std::vector<VectorSource> nulls;
  for (Index k = 0; k < std::ssize(blocks); ++k) {
    const Index length = std::ssize(lines_on(blocks[k], side));
    Index columns = std::min(thin_order(blocks[k]), count);
    while (columns < length && paired + std::ssize(nulls) < count) nulls.push_back({k, columns++});
    parts[k].bases[side] = Buffer<T>(length, columns);
  }
  return nulls;
}

}  // namespace

template <Scalar T>
std::vector<Real<T>> decompose_by_blocks(const Context& context, Buffer<T> a,
                                         SingularVectors<T> vectors,
                                         const RectangleSolver<T>& solve) {
  const std::vector<Rectangle> blocks = find_rectangles<T>(a.view());
  if (blocks.empty()) return solve(context, std::move(a), vectors);
  std::vector<Real<T>> values(std::min(a.view().rows, a.view().cols));
  std::vector<RectanglePart<T>> parts;
  std::vector<Index> orders;
  std::vector<VectorSource> pairs;
  for (Index k = 0; k < std::ssize(blocks); ++k) {
    context.monitor.checkpoint();
    parts.push_back({copy_rectangle(a.view(), blocks[k])});
    orders.push_back(thin_order(blocks[k]));
    for (Index j = 0; j < orders[k]; ++j) pairs.push_back({k, j});
  }
  a = {};

  const Index count = vectors.v.cols > 0 ? vectors.first + vectors.v.cols : 0;
  const Index paired = std::ssize(pairs);
  const std::array nulls{allocate_side(blocks, 0, count, paired, parts),
                         allocate_side(blocks, 1, count, paired, parts)};
  for_each_block(context, orders, [&](const Context& inner, Index k) {
    const auto& [u, v] = parts[k].bases;
    const Index own = std::min(orders[k], count);
    if (orders[k] > 0)
      parts[k].values =
          solve(inner, std::move(parts[k].a), {u.view().leading(own), v.view().leading(own)});
    for (const Buffer<T>& basis : parts[k].bases) complete_basis(inner, basis.view(), own);
  });

  const auto value_of = [&](VectorSource pair) { return parts[pair.block].values[pair.column]; };
  std::ranges::stable_sort(pairs, std::greater{}, value_of);
  std::ranges::transform(pairs, values.begin(), value_of);
  for (Index j = vectors.first; j < count; ++j) {
    context.monitor.checkpoint();
    for (const int side : {0, 1}) {
      const auto [k, column] = j < paired ? pairs[j] : nulls[side][j - paired];
      const MatrixView<T> to = side == 0 ? vectors.u : vectors.v;
      spread(parts[k].bases[side].column(column), lines_on(blocks[k], side), to.rows,
             to.column(j - vectors.first));
    }
  }
  return values;
}

#define INSTANTIATE(T)                                                                             \
  template std::vector<Real<T>> decompose_by_blocks(const Context&, Buffer<T>, SingularVectors<T>, \
                                                    const RectangleSolver<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
