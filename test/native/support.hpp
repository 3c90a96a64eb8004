// Plain loops, as references for the tuned code.
#pragma once

#include <gtest/gtest.h>

#include <random>

#include "dense/eigh.hpp"
#include "operators/sparse_matrix.hpp"

namespace eigenkit::testing {

using ScalarTypes = ::testing::Types<float, double, std::complex<float>, std::complex<double>>;

inline constexpr double kRatioLimit = 50;

/// A matrix whose allocation ends where it does, so that AddressSanitizer sees any overrun.
template <Scalar T>
struct Dense {
  Dense(Index height, Index width)
      : storage(Buffer<T>::zeros(height, width)), view(storage.view()) {}
  Dense(const Dense& other) : Dense(other.view.rows, other.view.cols) { copy(other.view, view); }
  Dense(Dense&&) = default;

  T& operator()(Index i, Index j = 0) const { return view(i, j); }
  [[nodiscard]] T* data() const { return view.data; }

  Buffer<T> storage;
  MatrixView<T> view;
};

template <Scalar T, class Entry>
Dense<T> tabulate(Index rows, Index cols, const Entry& entry) {
  Dense<T> a(rows, cols);
  for (Index j = 0; j < cols; ++j) {
    for (Index i = 0; i < rows; ++i) a(i, j) = entry(i, j);
  }
  return a;
}

template <Scalar T>
Dense<T> random(Index rows, Index cols, unsigned seed) {
  std::minstd_rand engine(seed);
  std::uniform_real_distribution<Real<T>> uniform(-1, 1);
  Dense<T> a(rows, cols);
  std::generate_n(parts_of(a.data()), rows * cols * kParts<T>, [&] { return uniform(engine); });
  return a;
}

template <Scalar T>
Dense<T> identity(Index n) {
  return tabulate<T>(n, n, [](Index i, Index j) { return i == j ? T{1} : T{}; });
}

template <Scalar T>
Dense<T> adjoint(const Dense<T>& a) {
  return tabulate<T>(a.view.cols, a.view.rows,
                     [&](Index i, Index j) { return conjugate(a(j, i)); });
}

template <Scalar T>
Dense<T> operator*(T factor, const Dense<T>& a) {
  return tabulate<T>(a.view.rows, a.view.cols, [&](Index i, Index j) { return factor * a(i, j); });
}

template <Scalar T>
Dense<T> operator+(const Dense<T>& a, const Dense<T>& b) {
  return tabulate<T>(a.view.rows, a.view.cols, [&](Index i, Index j) { return a(i, j) + b(i, j); });
}

template <Scalar T>
Dense<T> operator-(const Dense<T>& a, const Dense<T>& b) {
  return a + T{-1} * b;
}

template <Scalar T>
Dense<T> operator*(const Dense<T>& a, const Dense<T>& b) {
  return tabulate<T>(a.view.rows, b.view.cols, [&](Index i, Index j) {
    T sum{};
    for (Index k = 0; k < a.view.cols; ++k) sum += a(i, k) * b(k, j);
    return sum;
  });
}

template <Scalar T>
Dense<T> random_hermitian(Index n, unsigned seed) {
  const Dense<T> a = random<T>(n, n, seed);
  return a + adjoint(a);
}

template <Scalar T>
double norm(const Dense<T>& a) {
  double sum = 0;
  for (Index k = 0; k < a.view.rows * a.view.cols; ++k) sum += squared_magnitude(a.data()[k]);
  return std::sqrt(sum);
}

/// ‖found − expected‖ in units of ε `size`, by default that of `expected` and at least one.
template <Scalar T>
double error_ratio(const Dense<T>& found, const Dense<T>& expected, double size = 0) {
  return norm(found - expected) / (kEpsilon<T> * std::max({size, norm(expected), 1.0}));
}

template <Scalar T>
LoadedMatrix<T> load(const Context& context, const Dense<T>& a, Index tile_size) {
  TileLoader<T> loader("a", a.view.rows, tile_size, Triangle::Both);
  while (!loader.is_done()) loader.step(context, StridedView<T>{a.data(), 1, a.view.stride});
  return loader.take();
}

/// `a` without most of its entries, in a symmetric pattern whose rows differ in length.
template <Scalar T>
Dense<T> thinned(const Dense<T>& a) {
  return tabulate<T>(a.view.rows, a.view.cols,
                     [&](Index i, Index j) { return (i * j + i + j) % 5 == 0 ? a(i, j) : T{}; });
}

template <Scalar T>
SparseMatrix<T> compress(const Dense<T>& a) {
  const auto is_stored = [](T x) { return x != T{}; };
  auto sparse = SparseMatrix<T>::allocate(
      a.view.rows, a.view.cols,
      std::count_if(a.data(), a.data() + a.view.rows * a.view.cols, is_stored));
  std::int32_t k = 0;
  for (Index i = 0; i < a.view.rows; ++i) {
    sparse.pattern->starts.data()[i] = k;
    for (std::int32_t j = 0; j < a.view.cols; ++j) {
      if (!is_stored(a(i, j))) continue;
      sparse.pattern->columns.data()[k] = j;
      sparse.values.data()[k++] = a(i, j);
    }
  }
  sparse.pattern->starts.data()[a.view.rows] = k;
  return sparse;
}

/// The sets that this processor runs, then the shapes of the wider ones in baseline instructions.
std::span<const KernelSet* const> kernels_of_every_width();

}  // namespace eigenkit::testing
