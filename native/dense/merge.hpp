// One merge of divide and conquer: the eigenproblem of diag(d) + ρ z zᵀ, in O(m) storage.
//
// Its eigenvector matrix is X = G P: rotations G that concentrate the weight of close poles in one
// of them, then for each deflated pole a unit vector, and for each root λ of the secular equation
// the vector ẑᵢ/(dᵢ − λ) on the remaining poles. ẑ is recomputed from the roots by Löwner's
// formula, which makes those vectors orthogonal to working precision (the method of Gu and
// Eisenstat).
//
// A "source" numbers a row of X, that is an eigenvector of the two halves; a "place" numbers a
// column of X, in ascending order of eigenvalue.
#pragma once

#include <span>
#include <vector>

#include "dense/context.hpp"

namespace eigenkit {

template <RealScalar R>
struct Merge {
  /// Columns (first, second) ← (c first + s second, c second − s first).
  struct Rotation {
    Index first;
    Index second;
    R c;
    R s;

    [[nodiscard]] Rotation inverse() const { return {first, second, c, -s}; }

    void apply(Index count, R* x, R* y) const {
      const Rotation g = *this;  // A copy cannot alias the columns, so the loop vectorises.
      for (Index i = 0; i < count; ++i) {
        std::tie(x[i], y[i]) = std::pair(g.c * x[i] + g.s * y[i], g.c * y[i] - g.s * x[i]);
      }
    }
  };

  struct Deflated {
    Index source;
    Index place;
  };

  struct Root {
    SecularPoint<R> point;
    /// What makes its eigenvector a unit vector.
    R scale;
    Index place;
  };

  std::vector<Rotation> rotations;
  std::vector<Deflated> deflated;
  std::vector<Root> roots;
  /// The poles that did not deflate, ascending; with their weights ẑ and their sources. Poles
  /// and roots are in units of a power of two near ρ, which changes no eigenvector.
  std::vector<R> poles;
  std::vector<R> weights;
  std::vector<Index> sources;
};

/// All that a merge needs to know of an eigendecomposition Q Λ Qᵀ.
template <RealScalar R>
struct Boundary {
  std::span<R> values;
  std::span<R> first_row;
  std::span<R> last_row;
};

/// Joins two halves, of which the first has order `split`, across the off-diagonal entry
/// `coupling`. `node` holds the halves side by side and is left describing the whole. If
/// `values_only`, its rows and the merge's eigenvectors are not computed. `least_scale` is that of
/// the `Tridiagonal`.
template <RealScalar R>
Merge<R> merge_halves(const Context& context, Boundary<R> node, Index split, R coupling,
                      R least_scale, bool values_only);

}  // namespace eigenkit
