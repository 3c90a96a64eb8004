// C = L D Lᴴ without exchanges, for a Hermitian C whose entries lie near the diagonal. A dense
// matrix is the widest case.
//
// L is stored in panels of columns, each as tall as its rows reach: at most nb scalars and nb²
// flops for a band of width b. No step depends on a diagonal scaling of C. If C is definite this is
// Cholesky's method, and the factors are a stable inverse. If not, D still has as many negative
// entries as C has negative eigenvalues, unless small pivots have let the rounding errors grow.
#pragma once

#include <optional>

#include "operators/operand.hpp"
#include "operators/ordering.hpp"

namespace eigenkit {

template <Scalar T>
class EnvelopeFactor final : public Operator<T> {
 public:
  /// Starts from a zero matrix.
  EnvelopeFactor(const Context& context, const Ordering& ordering);

  static FactorCosts costs(const Ordering& ordering);

  /// Adds `factor` A. An A that is not sparse needs the full ordering.
  void add(const Operand<T>& a, Real<T> factor);
  void add_identity(Real<T> factor);

  /// Factors. Returns the row of the first pivot that is not positive, if any.
  std::optional<Index> factor_definite();

  /// Factors, and returns the number of pivots that are not positive. Nothing if there are more
  /// than `most`, or if a row has grown too far beyond its size in `row_sizes` to tell.
  std::optional<Index> count_negative(Index most, std::span<const double> row_sizes);

  [[nodiscard]] double seconds(Index columns) const override;

 private:
  struct Panel {
    Range columns;
    /// Its rows start on the diagonal.
    MatrixView<T> entries;
  };

  [[nodiscard]] T& at(Index i, Index j) const;
  template <class TakePivot>
  bool factor(const TakePivot& take_pivot);
  void update_beyond(Index index);
  void substitute(MatrixView<T> z) const;
  void multiply(Op op, ConstMatrixView<T> x, MatrixView<T> y) override;

  Context context_;
  std::vector<Index> position_;
  Index band_width_;
  Index panel_width_;
  Buffer<T> storage_;
  std::vector<Panel> panels_;
  std::vector<Real<T>> pivots_;
  Scratch<T> scratch_;
};

}  // namespace eigenkit
