// Copies a caller's Hermitian matrix into tiles, checking it on the way. The copy goes in short
// steps, so that the caller's thread can do other work in between. Checks look at the copy, which
// nobody else can change.
#pragma once

#include <string>
#include <vector>

#include "dense/tiled_matrix.hpp"

namespace eigenkit {

/// Which entries of the input define the matrix.
enum class Triangle : std::uint8_t { Both, Upper, Lower };

/// Entry (i, j) is `data[i * row_stride + j * column_stride]`.
template <Scalar T>
struct StridedView {
  const T* data = nullptr;
  Index row_stride = 0;
  Index column_stride = 0;

  const T& operator()(Index i, Index j) const { return data[i * row_stride + j * column_stride]; }
  [[nodiscard]] StridedView transposed() const { return {data, column_stride, row_stride}; }
};

template <Scalar T>
struct LoadedMatrix {
  TiledMatrix<T> tiles;
  /// The largest real or imaginary part.
  Real<T> largest = 0;
};

template <Scalar T>
class HermitianLoader {
 public:
  /// `name` is what error messages call the matrix.
  HermitianLoader(std::string name, Index order, Index tile_size, Triangle triangle);

  [[nodiscard]] bool is_done() const { return row_ == matrix_.tiles.tiles(); }

  /// Copies about a millisecond's worth of tiles. Throws `NotFinite`, and on the last step
  /// `NotHermitian` if the triangles differ by more than rounding; what is left is averaged.
  void step(const Context& context, StridedView<T> source);

  LoadedMatrix<T> take() { return std::move(matrix_); }

 private:
  [[noreturn]] void refuse_non_finite(StridedView<T> source, Index i, Index j) const;
  void check_symmetry(StridedView<T> source) const;

  std::string name_;
  Triangle triangle_;
  LoadedMatrix<T> matrix_;
  Index row_ = 0;  // The next tile.
  Index column_ = 0;
  Real<T> worst_gap_ = 0;
  Index worst_row_ = 0;
  Index worst_column_ = 0;
};

}  // namespace eigenkit
