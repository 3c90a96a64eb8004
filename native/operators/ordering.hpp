#pragma once

#include <span>
#include <vector>

#include "operators/sparse_matrix.hpp"

namespace eigenkit {

/// A numbering of the rows and columns of a symmetric pattern.
struct Ordering {
  /// The new number of each row.
  std::vector<Index> position;
  /// The farthest that an entry then is from the diagonal.
  Index band_width = 0;
  /// For each new number j, the rows that the columns up to j have entries in.
  std::vector<Index> reach{};
};

/// Of a factorisation in some ordering: its memory, and its nominal times.
struct FactorCosts {
  double bytes = 0;
  double factor_seconds = 0;
  double solve_seconds = 0;
};

/// The rows as they stand, for a matrix that is full.
Ordering full_ordering(Index order);

/// The reverse Cuthill-McKee ordering of the union of the patterns, unless theirs is as narrow.
Ordering narrow_ordering(const Monitor& monitor, std::span<const SparsePattern* const> patterns);

}  // namespace eigenkit
