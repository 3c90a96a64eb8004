// A dense Hermitian matrix, of which only the tiles of one triangle are stored.
#pragma once

#include "dense/tiled_matrix.hpp"
#include "operators/operator.hpp"

namespace eigenkit {

template <Scalar T>
class TiledOperator final : public Operator<T> {
 public:
  TiledOperator(const Context& context, TiledMatrix<T> a)
      : Operator<T>(a.order(), a.order()), context_(context), a_(std::move(a)) {}

  [[nodiscard]] const TiledMatrix<T>& tiles() const { return a_; }

  [[nodiscard]] double seconds(Index columns) const override;
  [[nodiscard]] double filter_seconds(Index columns) const override;
  [[nodiscard]] std::unique_ptr<Operator<Single<T>>> single_copy() const override;

 private:
  void multiply(Op op, ConstMatrixView<T> x, MatrixView<T> y) override;
  void multiply_few(const Team& team, ConstMatrixView<T> x, MatrixView<T> y);
  void multiply_many(const Team& team, ConstMatrixView<T> x, MatrixView<T> y);

  Context context_;
  TiledMatrix<T> a_;
  Scratch<T> transposed_;
  Scratch<T> sums_;
};

/// The same matrix in another type.
template <Scalar To, Scalar From>
TiledMatrix<To> convert_tiles(const Context& context, const TiledMatrix<From>& from) {
  TiledMatrix<To> to(from.order(), from.tile_size());
  context.team.for_each(to.tiles(), [&](Index i, int /*slot*/) {
    context.monitor.checkpoint();
    convert(from.strip(i), to.strip(i));
  });
  return to;
}

}  // namespace eigenkit
