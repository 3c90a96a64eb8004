#include "dense/load.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace eigenkit {
namespace {

constexpr Index kEntriesPerStep = 1 << 17;

/// The triangles may differ by this many times √n ε max|a|. That passes the rounding errors of a
/// product such as Q D Qᴴ, and is far below any asymmetry that was meant.
constexpr double kAsymmetryTolerance = 32;

/// tile = the block of `source` at (row, column), conjugated if asked, read along its short stride.
template <Scalar T, bool Conjugates>
void gather(StridedView<T> source, Index row, Index column, MatrixView<T> tile) {
  const auto entry = [](T x) { return Conjugates ? conjugate(x) : x; };
  if (source.row_stride == 1) {
    for (Index j = 0; j < tile.cols; ++j) {
      const T* from = &source(row, column + j);
      std::transform(from, from + tile.rows, tile.column(j), entry);
    }
  } else {
    for (Index i = 0; i < tile.rows; ++i) {
      for (Index j = 0; j < tile.cols; ++j) tile(i, j) = entry(source(row + i, column + j));
    }
  }
}

/// Fills `tile`, whose corner is at (row, column), and `mirror` with the two versions of it.
template <Scalar T>
void read_tile(StridedView<T> source, Triangle triangle, Index row, Index column,
               MatrixView<T> tile, MatrixView<T> mirror) {
  if (triangle == Triangle::Lower) {
    gather<T, true>(source.transposed(), row, column, tile);
  } else {
    gather<T, false>(source, row, column, tile);
  }
  if (row == column) {
    for (Index j = 0; triangle != Triangle::Both && j < tile.cols; ++j) {
      for (Index i = j + 1; i < tile.rows; ++i) tile(i, j) = conjugate(tile(j, i));
    }
    copy_adjoint(tile, mirror);
  } else if (triangle == Triangle::Both) {
    gather<T, true>(source.transposed(), row, column, mirror);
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

template <Scalar T>
std::string quote(const std::string& name, StridedView<T> source, Index i, Index j) {
  return name + "[" + std::to_string(i) + "][" + std::to_string(j) + "] is " +
         to_text(source(i, j));
}

}  // namespace

template <Scalar T>
HermitianLoader<T>::HermitianLoader(std::string name, Index order, Index tile_size,
                                    Triangle triangle)
    : name_(std::move(name)), triangle_(triangle), matrix_{TiledMatrix<T>(order, tile_size)} {}

template <Scalar T>
void HermitianLoader<T>::step(const Context& context, StridedView<T> source) {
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
      read_tile(source, triangle_, a.span(row_).begin, a.span(column_ + k).begin, tile, mirror);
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
  if (is_done()) check_symmetry(source);
}

template <Scalar T>
void HermitianLoader<T>::refuse_non_finite(StridedView<T> source, Index i, Index j) const {
  const auto check = [&](Index row, Index column) {
    const T x = source(row, column);
    if (std::isfinite(std::real(x)) && std::isfinite(std::imag(x))) return;
    throw Error(ErrorCode::NotFinite,
                quote(name_, source, row, column) + "; every entry must be finite");
  };
  const Range rows = matrix_.tiles.span(i);
  const Range columns = matrix_.tiles.span(j);
  for (Index row = rows.begin; row < rows.end; ++row) {
    for (Index column = std::max(row, columns.begin); column < columns.end; ++column) {
      if (triangle_ != Triangle::Lower) check(row, column);
      if (triangle_ != Triangle::Upper) check(column, row);
    }
  }
  throw Error(ErrorCode::NotFinite, name_ + " held a non-finite entry, which has since changed");
}

template <Scalar T>
void HermitianLoader<T>::check_symmetry(StridedView<T> source) const {
  const auto order = static_cast<double>(matrix_.tiles.order());
  if (worst_gap_ <= kAsymmetryTolerance * std::sqrt(order) * kEpsilon<T> * matrix_.largest) return;

  const auto gap = [&](Index i, Index j) {
    return std::abs(source(i, j) - conjugate(source(j, i)));
  };
  const Range rows = matrix_.tiles.span(worst_row_);
  const Range columns = matrix_.tiles.span(worst_column_);
  Index row = rows.begin;
  Index column = columns.begin;
  for (Index i = rows.begin; i < rows.end; ++i) {
    for (Index j = std::max(i, columns.begin); j < columns.end; ++j) {
      const bool is_read = triangle_ == Triangle::Both || i == j;
      if (is_read && gap(i, j) > gap(row, column)) std::tie(row, column) = std::tie(i, j);
    }
  }
  throw Error(ErrorCode::NotHermitian,
              name_ + (ComplexScalar<T> ? " is not Hermitian: " : " is not symmetric: ") +
                  quote(name_, source, row, column) +
                  (row == column ? ", but the diagonal must be real"
                                 : " but " + quote(name_, source, column, row) +
                                       "; to read one triangle only, set triangle to 'upper' or "
                                       "'lower'"));
}

#define INSTANTIATE(T) template class HermitianLoader<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
