#pragma once

#include "dense/load.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {

/// Copies a caller's matrix of any shape in short steps, as `TileLoader` does a square one.
template <Scalar T>
class GeneralLoader {
 public:
  /// Entries outside `triangle` are not read, and become zero.
  GeneralLoader(std::string name, Index rows, Index cols, Triangle triangle)
      : name_(std::move(name)), triangle_(triangle), matrix_(rows, cols) {}

  [[nodiscard]] MatrixView<T> view() const { return matrix_.view(); }
  [[nodiscard]] bool is_done() const { return view().rows == 0 || column_ == view().cols; }

  Buffer<T> take() { return std::move(matrix_); }

  /// Copies about a millisecond's worth of columns. Throws `NotFinite`.
  void step(const Context& context, StridedView<T> source) {
    const MatrixView<T> a = view();
    const Range columns{column_, std::min(column_ + ceil_div(kEntriesPerStep, a.rows), a.cols)};
    for (Index j = columns.begin; j < columns.end; ++j) {
      const Range read{triangle_ == Triangle::Lower ? j : 0,
                       triangle_ == Triangle::Upper ? j + 1 : a.rows};
      for (Index i = 0; i < a.rows; ++i) a(i, j) = read.contains(i) ? source(i, j) : T{};
      if (std::isfinite(largest_part(context.kernels<T>(), a.columns({j, j + 1})))) continue;
      for (Index i = 0; i < a.rows; ++i)
        require_finite(name_, i, j, read.contains(i) ? source(i, j) : T{});
      refuse_changed_entry(name_);
    }
    column_ = columns.end;
  }

 private:
  std::string name_;
  Triangle triangle_;
  Buffer<T> matrix_;
  Index column_ = 0;
};

}  // namespace eigenkit
