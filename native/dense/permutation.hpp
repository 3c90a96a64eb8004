#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "core/view.hpp"

namespace eigenkit {

/// 0, 1, … up to `count`.
inline std::vector<Index> all_lines(Index count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

/// Those indices in the stable order that `comes_first(i, j)` gives them.
template <class Compare>
std::vector<Index> sorted_indices(Index count, const Compare& comes_first) {
  std::vector<Index> indices = all_lines(count);
  std::ranges::stable_sort(indices, comes_first);
  return indices;
}

/// Moves column `sources[j]` of `a` to column j, in place.
template <Scalar T>
void permute_columns(MatrixView<T> a, std::vector<Index> sources) {
  for (Index start = 0; start < a.cols; ++start) {
    Index j = start;
    for (; sources[j] != start; j = std::exchange(sources[j], j))
      std::swap_ranges(a.column(j), a.column(j) + a.rows, a.column(sources[j]));
    sources[j] = j;
  }
}

/// Entry `rows[i]` of `to` takes entry i of `from`, and the rest of its `length` become zero.
template <Scalar From, Scalar To>
void spread(const From* from, const std::vector<Index>& rows, Index length, To* to) {
  std::fill_n(to, length, To{});
  for (Index i = 0; i < std::ssize(rows); ++i) to[rows[i]] = static_cast<To>(from[i]);
}

}  // namespace eigenkit
