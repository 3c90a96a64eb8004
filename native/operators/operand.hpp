// A caller's matrix in the form that the solvers use: checked, and scaled to entries near one.
#pragma once

#include <optional>

#include "operators/operator.hpp"
#include "operators/sparse_matrix.hpp"

namespace eigenkit {

template <Scalar T>
struct Operand {
  /// The caller's matrix over 2^exponent.
  std::shared_ptr<Operator<T>> op;
  int exponent = 0;
  /// The largest real or imaginary part of an entry of `op`, to within a factor of four.
  double largest = 0.5;

  // The entries beneath `op`, of one kind, or of none if it is matrix-free.
  const TiledMatrix<T>* tiles = nullptr;
  const SparseMatrix<T>* sparse = nullptr;
  std::optional<MatrixView<T>> general{};
  /// Whether a back end holds them in a form of its own.
  bool is_held_elsewhere = false;

  [[nodiscard]] bool has_entries() const { return tiles || sparse || general || is_held_elsewhere; }
};

/// A solver that scales the rows one by one takes them as given, lest the small ones underflow.
enum class Scaling : std::uint8_t { ToUnit, AsGiven };

template <Scalar T>
Operand<T> make_operand(const Context& context, LoadedMatrix<T> a,
                        Scaling scaling = Scaling::ToUnit);

template <Scalar T>
Operand<T> make_operand(const Context& context, Buffer<T> a);

/// `a` is in order.
template <Scalar T>
Operand<T> make_operand(const Context& context, SparseMatrix<T> a, Real<T> largest,
                        Scaling scaling = Scaling::ToUnit);

/// full += factor A.
template <Scalar T>
void add_entries(const Context& context, const Operand<T>& a, Real<T> factor, MatrixView<T> full);

/// A Hermitian operand as the dense solver takes it.
template <Scalar T>
LoadedMatrix<T> to_tiles(const Context& context, const Operand<T>& a, Index tile_size);

}  // namespace eigenkit
