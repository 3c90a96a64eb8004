// Compressed sparse rows: how a copy of the caller's arrays is checked and put in order.
#pragma once

#include <memory>
#include <string>

#include "dense/load.hpp"

namespace eigenkit {

/// Where the entries are. A matrix shares it with its single-precision copy.
struct SparsePattern {
  SparsePattern(Index height, Index width, Index entries)
      : rows(height), cols(width), starts(height + 1), columns(entries) {}

  [[nodiscard]] Range row(Index i) const { return {starts.data()[i], starts.data()[i + 1]}; }
  [[nodiscard]] Index column(Index k) const { return columns.data()[k]; }
  [[nodiscard]] Index entries() const { return starts.data()[rows]; }

  Index rows;
  Index cols;
  Buffer<std::int32_t> starts;
  Buffer<std::int32_t> columns;
};

template <Scalar T>
struct SparseMatrix {
  static SparseMatrix allocate(Index rows, Index cols, Index entries) {
    return {std::make_shared<SparsePattern>(rows, cols, entries), Buffer<T>(entries)};
  }

  [[nodiscard]] SparseRows<T> rows() const {
    return {pattern->starts.data(), pattern->columns.data(), values.data()};
  }

  /// Calls `body(i, j, value)` for each entry, row by row.
  template <class Body>
  void for_each_entry(const Monitor& monitor, const Body& body) const {
    for (Index i = 0; i < pattern->rows; ++i) {
      monitor.checkpoint();
      const Range row = pattern->row(i);
      for (Index k = row.begin; k < row.end; ++k) body(i, pattern->column(k), values.data()[k]);
    }
  }

  std::shared_ptr<SparsePattern> pattern;
  Buffer<T> values;
};

/// Throws `TooLarge` if 32-bit indices cannot count so many.
void require_sparse_entries(Index entries);

/// Which entries of a caller's matrix are read.
struct SparseFilter {
  Triangle triangle = Triangle::Both;
  /// Negative for each row or column that is left out; empty if none is.
  std::span<const std::int32_t> row_places{};
  std::span<const std::int32_t> column_places{};
  /// The number that messages give to the first row.
  Index first_row = 0;

  [[nodiscard]] bool drops(Index i, Index j) const {
    return (j != i && triangle == (j < i ? Triangle::Upper : Triangle::Lower)) ||
           (!row_places.empty() && row_places[i] < 0) ||
           (!column_places.empty() && column_places[j] < 0);
  }
};

/// Checks the arrays, sorts each row, adds up duplicates, and drops what the filter drops.
/// Returns the largest real or imaginary part. Throws `InvalidArgument` and `NotFinite`.
template <Scalar T>
Real<T> put_in_order(const Context& context, const std::string& name, SparseMatrix<T>& a,
                     const SparseFilter& filter);

/// Makes an ordered matrix exactly Hermitian, as `TileLoader` does: by mirroring its one triangle,
/// or by checking and averaging both. If it is pseudo-Hermitian, the result is S A.
template <Scalar T>
void make_hermitian(const Context& context, const std::string& name, SparseMatrix<T>& a,
                    Triangle triangle, Symmetry symmetry);

template <Scalar T>
SparseMatrix<T> adjoint_of(const Context& context, const SparseMatrix<T>& a);

}  // namespace eigenkit
