#include "operators/sparse_matrix.hpp"

#include <numeric>
#include <vector>

#include "core/error.hpp"

namespace eigenkit {
namespace {

/// A sparse matrix may be as asymmetric as a dense one, but no dense one is larger than this.
constexpr Index kLargestDenseOrder = 1 << 16;

void check_starts(const std::string& name, const SparsePattern& pattern) {
  const auto refuse = [&](Index i, const std::string& wanted) {
    throw Error(ErrorCode::InvalidArgument, name + ".indptr[" + std::to_string(i) + "] is " +
                                                std::to_string(pattern.starts.data()[i]) +
                                                "; it must be " + wanted);
  };
  const Index stored = pattern.columns.view().rows;
  if (pattern.starts.data()[0] != 0) refuse(0, "0");
  for (Index i = 0; i < pattern.rows; ++i) {
    if (pattern.row(i).size() < 0) refuse(i + 1, "no less than the one before");
  }
  if (pattern.entries() != stored)
    refuse(pattern.rows, std::to_string(stored) + ", the number of entries");
}

/// The matrix of the entries that `visit(emit)` passes to `emit(i, j, value)`, in rising j for each
/// i.
template <Scalar T, class Visit>
SparseMatrix<T> assemble(Index rows, Index cols, const Visit& visit) {
  std::vector<Index> next(rows + 1);
  visit([&](Index i, Index /*j*/, T /*value*/) { ++next[i + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  require_sparse_entries(next.back());
  auto a = SparseMatrix<T>::allocate(rows, cols, next.back());
  std::copy(next.begin(), next.end(), a.pattern->starts.data());
  visit([&](Index i, Index j, T value) {
    a.pattern->columns.data()[next[i]] = static_cast<std::int32_t>(j);
    a.values.data()[next[i]++] = value;
  });
  return a;
}

template <Scalar T>
T* find_entry(const SparseMatrix<T>& a, Index i, Index j) {
  const std::int32_t* const columns = a.pattern->columns.data();
  const Range row = a.pattern->row(i);
  const Index k = std::lower_bound(columns + row.begin, columns + row.end, j) - columns;
  return k < row.end && columns[k] == j ? a.values.data() + k : nullptr;
}

template <Scalar T>
SymmetryCheck<T> measure_symmetry(const Context& context, const SparseMatrix<T>& a,
                                  double tolerance) {
  SymmetryCheck<T> check(a.pattern->rows, tolerance);
  a.for_each_entry(context.monitor, [&](Index i, Index j, T value) {
    const T* const mirror = find_entry(a, j, i);
    check.measure(i, j, value, mirror ? conjugate(*mirror) : T{});
  });
  check.settle();
  return check;
}

}  // namespace

void require_sparse_entries(Index entries) {
  if (entries > std::numeric_limits<std::int32_t>::max())
    throw Error(ErrorCode::TooLarge, "a sparse matrix may have at most 2147483647 entries");
}

template <Scalar T>
Real<T> put_in_order(const Context& context, const std::string& name, SparseMatrix<T>& a,
                     const SparseFilter& filter) {
  const SparsePattern& pattern = *a.pattern;
  check_starts(name, pattern);
  std::int32_t* const columns = pattern.columns.data();
  T* const values = a.values.data();
  std::vector<std::pair<std::int32_t, T>> unsorted;
  Real<T> largest = 0;
  Index kept = 0;
  for (Index i = 0, begin = 0; i < pattern.rows; ++i) {
    context.monitor.checkpoint();
    const Index end = pattern.row(i).end;
    for (Index k = begin; k < end; ++k) {
      if (0 <= columns[k] && columns[k] < pattern.cols) continue;
      throw Error(ErrorCode::InvalidArgument,
                  name + ".indices[" + std::to_string(k) + "] is " + std::to_string(columns[k]) +
                      "; columns count from 0 to " + std::to_string(pattern.cols - 1));
    }
    if (!std::is_sorted(columns + begin, columns + end)) {
      unsorted.clear();
      for (Index k = begin; k < end; ++k) unsorted.emplace_back(columns[k], values[k]);
      std::ranges::sort(unsorted, {}, &std::pair<std::int32_t, T>::first);
      for (Index k = begin; k < end; ++k) std::tie(columns[k], values[k]) = unsorted[k - begin];
    }
    pattern.starts.data()[i] = static_cast<std::int32_t>(kept);
    while (begin < end) {
      const std::int32_t j = columns[begin];
      T sum = values[begin];
      for (++begin; begin < end && columns[begin] == j; ++begin) sum += values[begin];
      if (filter.drops(i, j)) continue;
      if (!is_finite(sum)) require_finite(name, filter.first_row + i, j, sum);
      largest = std::max({largest, std::abs(std::real(sum)), std::abs(std::imag(sum))});
      columns[kept] = j;
      values[kept++] = sum;
    }
  }
  pattern.starts.data()[pattern.rows] = static_cast<std::int32_t>(kept);
  return largest;
}

template <Scalar T>
void make_hermitian(const Context& context, const std::string& name, SparseMatrix<T>& a,
                    Triangle triangle, Symmetry symmetry) {
  const Index n = a.pattern->rows;
  const Index half = symmetry == Symmetry::PseudoHermitian ? n / 2 : n;
  const auto flip = [&](Index i, T value) { return i < half ? value : -value; };
  if (half < n) a.for_each_entry(context.monitor, [&](Index i, Index, T& x) { x = flip(i, x); });
  if (triangle != Triangle::Both) {
    a = assemble<T>(n, n, [&](const auto& emit) {
      a.for_each_entry(context.monitor, [&](Index i, Index j, T value) {
        emit(i, j, value);
        if (i != j) emit(j, i, conjugate(value));
      });
    });
  }
  const Real<T> tolerance = asymmetry_tolerance<T>(std::min(n, kLargestDenseOrder));
  std::optional<SymmetryCheck<T>> check;
  a.for_each_entry(context.monitor, [&](Index i, Index j, T& value) {
    T* const mirror = find_entry(a, j, i);
    const T image = mirror ? *mirror : T{};
    const T gap = conjugate(image) - value;
    if (gap == T{}) return;
    // Most gaps are rounding errors of the entry itself, and need no look at the rest.
    if (largest_part(gap) > tolerance * largest_part(value)) {
      if (!check) check = measure_symmetry(context, a, tolerance);
      if (!check->allows(i, j, largest_part(gap)))
        refuse_asymmetry(name, symmetry, i, j, flip(i, value), flip(j, image), check->filled());
    }
    value = mirror ? value + gap / Real<T>{2} : T{};
    if (mirror) *mirror = conjugate(value);
  });
}

template <Scalar T>
SparseMatrix<T> adjoint_of(const Context& context, const SparseMatrix<T>& a) {
  return assemble<T>(a.pattern->cols, a.pattern->rows, [&](const auto& emit) {
    a.for_each_entry(context.monitor, [&](Index i, Index j, T x) { emit(j, i, conjugate(x)); });
  });
}

#define INSTANTIATE(T)                                                                         \
  template Real<T> put_in_order(const Context&, const std::string&, SparseMatrix<T>&,          \
                                const SparseFilter&);                                          \
  template void make_hermitian(const Context&, const std::string&, SparseMatrix<T>&, Triangle, \
                               Symmetry);                                                      \
  template SparseMatrix<T> adjoint_of(const Context&, const SparseMatrix<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
