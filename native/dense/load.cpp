#include "dense/load.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace eigenkit {
namespace {

/// tile = the block of `source` at (row, column), conjugated if asked, read along its short stride.
template <bool Conjugates, Scalar T, class Source>
void gather(Source source, Index row, Index column, MatrixView<T> tile) {
  const auto read = [&](Index i, Index j) {
    const T x = source(row + i, column + j);
    tile(i, j) = Conjugates ? conjugate(x) : x;
  };
  if (source.row_stride == 1) {
    for (Index j = 0; j < tile.cols; ++j) {
      for (Index i = 0; i < tile.rows; ++i) read(i, j);
    }
  } else {
    for (Index i = 0; i < tile.rows; ++i) {
      for (Index j = 0; j < tile.cols; ++j) read(i, j);
    }
  }
}

/// Fills `tile`, whose corner is at (row, column), and `mirror` with the two versions of it.
template <Scalar T, class Source>
void read_tile(Source source, Triangle triangle, Structure structure, Index row, Index column,
               MatrixView<T> tile, MatrixView<T> mirror) {
  if (triangle == Triangle::Lower) {
    gather<true>(source.transposed(), row, column, tile);
  } else {
    gather<false>(source, row, column, tile);
  }
  const bool is_hermitian = structure == Structure::Hermitian;
  for (Index j = 0; row == column && triangle != Triangle::Both && j < tile.cols; ++j) {
    for (Index i = j + 1; i < tile.rows; ++i)
      tile(i, j) = is_hermitian ? conjugate(tile(j, i)) : T{};
  }
  if (row == column && is_hermitian) {
    copy_adjoint(tile, mirror);
  } else if (triangle == Triangle::Both) {
    gather<true>(source.transposed(), row, column, mirror);
  } else {
    copy(tile, mirror);
  }
}

template <Scalar T>
Mismatch<Real<T>> average(const Kernels<T>& kernels, MatrixView<T> tile, MatrixView<T> mirror) {
  // Only the last diagonal tile has gaps between its columns; both are zeroed there.
  for (Index j = 0; tile.rows < tile.stride && j < tile.cols; ++j) {
    std::fill(tile.column(j) + tile.rows, tile.column(j + 1), T{});
    std::fill(mirror.column(j) + tile.rows, mirror.column(j + 1), T{});
  }
  return kernels.average(tile.stride * tile.cols, tile.data, mirror.data);
}

/// The entry as the caller wrote it, whatever a derived view makes of it.
template <Scalar T>
T stored(const StridedView<T>& source, Index i, Index j) {
  return source(i, j);
}

/// Entry (i, j) on or above the diagonal, and what (j, i) says that it should be, as they are read.
template <class Source>
auto both_versions(Source source, Triangle triangle, Index i, Index j) {
  const auto entry = triangle == Triangle::Lower ? conjugate(source(j, i)) : source(i, j);
  if (i == j) return std::pair(entry, conjugate(entry));
  return std::pair(entry, triangle == Triangle::Both ? conjugate(source(j, i)) : entry);
}

}  // namespace

template <Scalar T>
void require_finite(const std::string& name, Index i, Index j, T entry) {
  if (is_finite(entry)) return;
  throw Error(ErrorCode::NotFinite,
              quote_entry(name, i, j, entry) + "; every entry must be finite");
}

void refuse_changed_entry(const std::string& name) {
  throw Error(ErrorCode::NotFinite, name + " held a non-finite entry, which has since changed");
}

template <Scalar T>
TileLoader<T>::TileLoader(std::string name, Index order, Index tile_size, Triangle triangle,
                          Structure structure)
    : name_(std::move(name)),
      triangle_(structure == Structure::Hermitian ? triangle : Triangle::Upper),
      structure_(structure),
      matrix_{TiledMatrix<T>(order, tile_size)} {}

template <Scalar T>
template <class Source>
void TileLoader<T>::step(const Context& context, Source source) {
  if (review_) return review_rows(source);
  copy_tiles(context, source);
  if (!is_copied() || worst_gap_ == 0 || is_plainly_rounding(source)) return;
  const Index n = matrix_.tiles.order();
  review_ = Review{{n, asymmetry_tolerance<T>(n)}};
}

template <Scalar T>
template <class Source>
void TileLoader<T>::copy_tiles(const Context& context, Source source) {
  const TiledMatrix<T>& a = matrix_.tiles;
  const Index area = a.tile_size() * a.tile_size();
  const Index count = std::min(ceil_div(kEntriesPerStep, area), a.tiles() - column_);
  const Buffer<T> mirrors(area, context.team.size());
  std::vector<Mismatch<Real<T>>> found(count);

  const Index grain = ceil_div(kEntriesPerStep / 8, area);
  context.team.for_each_range(count, grain, [&](Range range, int slot) {
    for (Index k = range.begin; k < range.end; ++k) {
      const MatrixView<T> tile = a.tile(row_, column_ + k);
      const MatrixView<T> mirror{mirrors.column(slot), tile.rows, tile.cols, tile.stride};
      read_tile(source, triangle_, structure_, a.span(row_).begin, a.span(column_ + k).begin, tile,
                mirror);
      found[k] = average(context.kernels<T>(), tile, mirror);
    }
  });

  for (const Mismatch<Real<T>>& tile : found) {
    if (!tile.is_finite) refuse_non_finite(source, row_, column_);
    matrix_.largest = std::max(matrix_.largest, tile.largest_entry);
    if (tile.largest_gap > worst_gap_) {
      std::tie(worst_gap_, worst_row_, worst_column_) = std::tie(tile.largest_gap, row_, column_);
    }
    ++column_;
  }
  if (column_ == a.tiles()) column_ = ++row_;
}

template <Scalar T>
template <class Source>
void TileLoader<T>::refuse_non_finite(Source source, Index i, Index j) const {
  const auto check = [&](Index row, Index column) {
    require_finite(name_, row, column, stored(source, row, column));
  };
  const Range rows = matrix_.tiles.span(i);
  const Range columns = matrix_.tiles.span(j);
  for (Index row = rows.begin; row < rows.end; ++row) {
    for (Index column = std::max(row, columns.begin); column < columns.end; ++column) {
      if (triangle_ != Triangle::Lower) check(row, column);
      if (triangle_ != Triangle::Upper) check(column, row);
    }
  }
  refuse_changed_entry(name_);
}

/// If the widest gap is a rounding error of its own row, all pass, and two rows suffice to tell.
template <Scalar T>
template <class Source>
bool TileLoader<T>::is_plainly_rounding(Source source) const {
  const Index n = matrix_.tiles.order();
  const Range rows = matrix_.tiles.span(worst_row_);
  const Range columns = matrix_.tiles.span(worst_column_);
  for (Index i = rows.begin; i < rows.end; ++i) {
    for (Index j = std::max(i, columns.begin); j < columns.end; ++j) {
      const auto [entry, image] = both_versions(source, triangle_, i, j);
      if (largest_part(entry - image) != worst_gap_) continue;
      SymmetryCheck<T> check(n, asymmetry_tolerance<T>(n));
      for (const Index row : {i, j}) {
        for (Index k = 0; k < n; ++k) {
          const auto [low, high] = std::minmax(row, k);
          const auto [ours, theirs] = both_versions(source, triangle_, low, high);
          check.measure(low, high, ours, theirs);
        }
      }
      check.settle();
      return check.allows_anywhere(worst_gap_);
    }
  }
  return false;
}

template <Scalar T>
template <class Source>
void TileLoader<T>::review_rows(Source source) {
  const Index n = matrix_.tiles.order();
  Review& review = *review_;  // NOLINT(bugprone-unchecked-optional-access): `step` has checked.
  const Range rows{review.next_row, std::min(review.next_row + ceil_div(kEntriesPerStep, n), n)};
  for (Index j = rows.begin; j < n; ++j) {
    for (Index i = rows.begin; i < std::min(j + 1, rows.end); ++i) {
      const auto [entry, image] = both_versions(source, triangle_, i, j);
      const Real<T> gap = largest_part(entry - image);
      if (!review.is_measured) {
        review.check.measure(i, j, entry, image);
      } else if (gap > review.gap && !review.check.allows(i, j, gap)) {
        std::tie(review.gap, review.row, review.column) = std::tie(gap, i, j);
      }
    }
  }
  review.next_row = rows.end % n;
  if (rows.end < n) return;
  if (!std::exchange(review.is_measured, true)) return review.check.settle();
  if (review.gap == 0) return review_.reset();
  constexpr Symmetry kSymmetry = std::same_as<Source, StridedView<T>>   ? Symmetry::Hermitian
                                 : std::same_as<Source, FlippedView<T>> ? Symmetry::PseudoHermitian
                                                                        : Symmetry::Skew;
  refuse_asymmetry(name_, kSymmetry, review.row, review.column,
                   stored(source, review.row, review.column),
                   stored(source, review.column, review.row), review.check.filled());
}

template <Scalar T>
LoadedMatrix<T> load_hermitian_part(const Context& context, MatrixView<T> a, Index tile_size) {
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i <= j; ++i) a(i, j) = (a(i, j) + conjugate(a(j, i))) / Real<T>{2};
  }
  TileLoader<T> loader("the projected matrix", a.rows, tile_size, Triangle::Upper);
  while (!loader.is_done()) {
    context.monitor.checkpoint();
    loader.step(context, StridedView<T>{a.data, 1, a.stride});
  }
  return loader.take();
}

#define INSTANTIATE(T)                                                                \
  template void require_finite(const std::string&, Index, Index, T);                  \
  template LoadedMatrix<T> load_hermitian_part(const Context&, MatrixView<T>, Index); \
  template void TileLoader<T>::step(const Context&, FlippedView<T>);                  \
  template class TileLoader<T>;                                                       \
  template void TileLoader<T>::step(const Context&, StridedView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
#define INSTANTIATE_SKEW(R) \
  template void TileLoader<std::complex<R>>::step(const Context&, SkewView<std::complex<R>>);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE_SKEW)

}  // namespace eigenkit
