// The inverse of a band matrix, through its LU factors. A dense matrix is the widest band.
//
// Column j is stored from a fixed number of rows above the diagonal to a fixed number below it,
// with room for the fill of pivoting and for whole rectangular panels. Seen with a stride one less
// than that height, the storage is a full matrix of which only blocks near the diagonal may be
// touched, so one blocked algorithm serves for every width b. It takes 2nb² to 4nb² flops and 3nb
// scalars.
#pragma once

#include <optional>

#include "operators/operand.hpp"
#include "operators/ordering.hpp"

namespace eigenkit {

template <Scalar T>
class BandInverse final : public Operator<T> {
 public:
  /// Starts from a zero matrix.
  BandInverse(const Context& context, Ordering ordering);

  /// The memory of a band of that width, and the nominal times to factor it and to solve with it.
  static double bytes(Index order, Index width);
  static double factor_seconds(Index order, Index width);
  static double solve_seconds(Index order, Index width, Index columns);

  /// Adds `factor` A. An A that is not sparse needs the full ordering.
  void add(const Operand<T>& a, Real<T> factor);
  void add_identity(Real<T> factor) {
    for (Index i = 0; i < a_.rows; ++i) a_(i, i) += factor;
  }

  /// Factors with row exchanges. A pivot that is lost in rounding is raised to that level, as in
  /// inverse iteration, so a singular matrix has an inverse that magnifies its null space.
  void factor_indefinite();

  /// Factors without them. Returns the row of the first pivot that is not positive, if any.
  std::optional<Index> factor_definite();

  [[nodiscard]] double seconds(Index columns) const override {
    return solve_seconds(a_.rows, ordering_.band_width, columns);
  }

 private:
  struct Panel {
    Range columns;
    /// Its part of L has the rows up to `bottom`, and its part of U the columns up to `right`.
    Index bottom = 0;
    Index right = 0;
  };

  template <class ChoosePivot>
  bool factor(const ChoosePivot& choose_pivot);
  void eliminate(const Panel& panel, MatrixView<T> x) const;
  void multiply(Op op, ConstMatrixView<T> x, MatrixView<T> y) override;

  Context context_;
  Ordering ordering_;
  Buffer<T> storage_;
  MatrixView<T> a_;
  std::vector<Index> pivots_;
  std::vector<Panel> panels_;
  Scratch<T> reordered_;
};

}  // namespace eigenkit
