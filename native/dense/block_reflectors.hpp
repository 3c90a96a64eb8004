// Q = Q₀ Q₁ …, with Qᵢ = I − V T Vᴴ (the compact WY form): what a reduction leaves of the matrix.
#pragma once

#include "dense/tiled_matrix.hpp"

namespace eigenkit {

template <Scalar T>
class BlockReflectors {
 public:
  /// Vᴴ of block i fills strip i, or only its panel, with its zeros and ones written out.
  enum class Extent : std::uint8_t { Strip, Panel };

  BlockReflectors(TiledMatrix<T> storage, Extent extent)
      : storage_(std::move(storage)),
        extent_(extent),
        factors_(storage_.tile_size() * storage_.tile_size(), storage_.tiles()) {}

  [[nodiscard]] const TiledMatrix<T>& storage() const { return storage_; }

  [[nodiscard]] MatrixView<T> v_adjoint(Index i) const {
    return extent_ == Extent::Strip ? storage_.strip(i) : storage_.panel(i);
  }

  [[nodiscard]] MatrixView<T> t_adjoint(Index i) const {
    return factors_.piece(i, storage_.span(i).size(), storage_.span(i).size());
  }

  /// z ← Q z. Costs 2n²k flops for k vectors.
  void apply(const Context& context, MatrixView<T> z, Index stripe_width,
             Index rows_per_product = kStripStep) const;

 private:
  TiledMatrix<T> storage_;
  Extent extent_;
  Buffer<T> factors_;
};

}  // namespace eigenkit
