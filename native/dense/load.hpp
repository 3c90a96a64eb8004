// Copies a caller's Hermitian or triangular matrix into tiles, checking it on the way. The copy
// goes in short steps, so that the caller's thread can do other work in between. Checks look at the
// copy, which nobody else can change.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "dense/symmetry.hpp"
#include "dense/tiled_matrix.hpp"

namespace eigenkit {

/// About a millisecond of copying.
inline constexpr Index kEntriesPerStep = 1 << 17;

/// Entry (i, j) is `data[i * row_stride + j * column_stride]`.
template <Scalar T>
struct StridedView {
  const T* data = nullptr;
  Index row_stride = 0;
  Index column_stride = 0;

  const T& operator()(Index i, Index j) const { return data[i * row_stride + j * column_stride]; }
  [[nodiscard]] StridedView transposed() const { return {data, column_stride, row_stride}; }
};

/// A real skew-symmetric S seen as the Hermitian −i S, whose eigenpairs solve S z = i λ z.
template <ComplexScalar T>
struct SkewView : StridedView<Real<T>> {
  using Stored = StridedView<Real<T>>;

  T operator()(Index i, Index j) const { return {0, -Stored::operator()(i, j)}; }
  [[nodiscard]] SkewView transposed() const { return {Stored::transposed()}; }
};

/// A pseudo-Hermitian H seen as the Hermitian S H, where S negates the rows from `half` on.
template <Scalar T>
struct FlippedView : StridedView<T> {
  using Stored = StridedView<T>;

  Index half = 0;
  bool is_transposed = false;

  T operator()(Index i, Index j) const {
    return (is_transposed ? j : i) < half ? Stored::operator()(i, j) : -Stored::operator()(i, j);
  }
  [[nodiscard]] FlippedView transposed() const {
    return {Stored::transposed(), half, !is_transposed};
  }
};

enum class Structure : std::uint8_t { Hermitian, UpperTriangular };

/// Throws `NotFinite`, naming the position, unless the entry is finite.
template <Scalar T>
void require_finite(const std::string& name, Index i, Index j, T entry);

/// For a non-finite entry that was copied, and is not there when it is looked for again.
[[noreturn]] void refuse_changed_entry(const std::string& name);

template <Scalar T>
struct LoadedMatrix {
  TiledMatrix<T> tiles;
  /// The largest real or imaginary part.
  Real<T> largest = 0;
};

template <Scalar T>
class TileLoader {
 public:
  /// `name` is what error messages call the matrix.
  TileLoader(std::string name, Index order, Index tile_size, Triangle triangle,
             Structure structure = Structure::Hermitian);

  [[nodiscard]] bool is_done() const { return is_copied() && !review_; }

  /// Copies about a millisecond's worth of tiles. Throws `NotFinite`, and on the last step
  /// `NotHermitian` if the triangles differ by more than rounding; what is left is averaged.
  template <class Source = StridedView<T>>
  void step(const Context& context, Source source);

  LoadedMatrix<T> take() { return std::move(matrix_); }

 private:
  /// Two more passes over the source, for gaps that the rows of the widest do not explain.
  struct Review {
    SymmetryCheck<T> check;
    bool is_measured = false;
    Index next_row = 0;
    /// The widest gap that is not allowed, and its place.
    Real<T> gap = 0;
    Index row = 0;
    Index column = 0;
  };

  template <class Source>
  [[noreturn]] void refuse_non_finite(Source source, Index i, Index j) const;
  [[nodiscard]] bool is_copied() const { return row_ == matrix_.tiles.tiles(); }
  template <class Source>
  void copy_tiles(const Context& context, Source source);
  template <class Source>
  [[nodiscard]] bool is_plainly_rounding(Source source) const;
  template <class Source>
  void review_rows(Source source);

  std::string name_;
  Triangle triangle_;
  Structure structure_;
  LoadedMatrix<T> matrix_;
  Index row_ = 0;  // The next tile.
  Index column_ = 0;
  Real<T> worst_gap_ = 0;
  Index worst_row_ = 0;
  Index worst_column_ = 0;
  std::optional<Review> review_;
};

/// The Hermitian part of a finite matrix that is already ours.
template <Scalar T>
LoadedMatrix<T> load_hermitian_part(const Context& context, MatrixView<T> a, Index tile_size);

}  // namespace eigenkit
