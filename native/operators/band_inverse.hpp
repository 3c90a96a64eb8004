// The inverse of a band matrix, through its LU factors. A dense matrix is the widest band.
//
// Column j is stored from a fixed number of rows above the diagonal to a fixed number below it,
// with room for the fill of pivoting and for whole rectangular panels. Seen with a stride one less
// than that height, the storage is a full matrix of which only blocks near the diagonal may be
// touched, so one blocked algorithm serves for every width b. It takes 2nb² to 4nb² flops and 3nb
// scalars.
#pragma once

#include "operators/operand.hpp"
#include "operators/ordering.hpp"

namespace eigenkit {

template <Scalar T>
class BandInverse final : public Operator<T> {
 public:
  /// Starts from a zero matrix.
  BandInverse(const Context& context, Ordering ordering);

  static FactorCosts costs(const Ordering& ordering);

  /// Adds `factor` A. An A that is not sparse needs the full ordering.
  void add(const Operand<T>& a, Real<T> factor);
  void add_identity(Real<T> factor) {
    for (Index i = 0; i < a_.rows; ++i) a_(i, i) += factor;
  }

  /// Scales rows and columns by the roots of their `row_sizes`, and factors with row exchanges. A
  /// pivot that is lost in the rounding errors of its row is raised to that level, as in inverse
  /// iteration, so a singular matrix has an inverse that magnifies its null space.
  void factor(std::span<const double> row_sizes);

  [[nodiscard]] double seconds(Index columns) const override;

 private:
  struct Panel {
    Range columns;
    /// Its part of L has the rows up to `bottom`, and its part of U the columns up to `right`.
    Index bottom = 0;
    Index right = 0;
  };

  void equilibrate(std::span<const double> row_sizes);
  void eliminate(const Panel& panel, MatrixView<T> x) const;
  void multiply(Op op, ConstMatrixView<T> x, MatrixView<T> y) override;

  Context context_;
  Ordering ordering_;
  Buffer<T> storage_;
  MatrixView<T> a_;
  /// Powers of two, by the new numbers of the rows.
  std::vector<Real<T>> scales_;
  std::vector<Index> pivots_;
  std::vector<Panel> panels_;
  Scratch<T> reordered_;
};

}  // namespace eigenkit
