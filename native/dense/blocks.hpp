// The uncoupled blocks of a matrix: the connected components of the graph of its entries, whatever
// the order of its rows. Each is scaled and solved alone, so a large one costs a small one no
// digit.
//
// A search stops once everything is connected, which for a full matrix is after one row or column.
#pragma once

#include <functional>
#include <vector>

#include "dense/load.hpp"
#include "dense/tridiagonal.hpp"

namespace eigenkit {

/// The rows or columns that a block has in the whole matrix.
using Lines = std::vector<Index>;

/// The blocks of a Hermitian matrix, each ascending. An entry that moves no eigenvalue by more than
/// a rounding error of its own size couples nothing.
template <Scalar T>
std::vector<Lines> find_blocks(const TiledMatrix<T>& a);
template <RealScalar R>
std::vector<Lines> find_blocks(const Tridiagonal<R>& t);

/// The same for a pencil, where every entry of either matrix counts unless it is zero.
template <Scalar T>
std::vector<Lines> find_blocks(const TiledMatrix<T>& a, const TiledMatrix<T>& b);

/// A row or column of zeros is a block by itself, without columns or rows.
struct Rectangle {
  Lines rows;
  Lines columns;
};

/// The blocks of any matrix; none if its entries all lie in one.
template <Scalar T>
std::vector<Rectangle> find_rectangles(ConstMatrixView<T> a);

/// A copy of these rows and columns of `a`, in this order. Those of a triangular matrix ascend.
template <Scalar To, Scalar T>
LoadedMatrix<To> copy_block(const Context& context, const TiledMatrix<T>& a, const Lines& rows,
                            Structure structure = Structure::Hermitian);

/// Calls `work(context, block)` for each of the blocks of these orders. The phases of the largest
/// are those of the solve, and all the others together are the phase `blocks`.
void for_each_block(const Context& context, const std::vector<Index>& orders,
                    const std::function<void(const Context&, Index)>& work);

}  // namespace eigenkit
