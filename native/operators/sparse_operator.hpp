// A sparse matrix. Its adjoint is applied from the same rows, with a partial sum as long as a row
// for each thread, so a wide matrix is best stored as its adjoint.
#pragma once

#include <vector>

#include "operators/operator.hpp"
#include "operators/sparse_matrix.hpp"

namespace eigenkit {

template <Scalar T>
class SparseOperator final : public Operator<T> {
 public:
  SparseOperator(const Context& context, SparseMatrix<T> a);

  [[nodiscard]] const SparseMatrix<T>& matrix() const { return a_; }

  [[nodiscard]] double seconds(Index columns) const override;
  [[nodiscard]] double filter_seconds(Index columns) const override;
  [[nodiscard]] std::unique_ptr<Operator<Single<T>>> single_copy() const override;
  bool recur(Recurrence& recurrence, MatrixView<T> block) override;
  bool apply_fused(const T* x, double carry, T* w, T* y) override;

 private:
  void multiply(Op op, ConstMatrixView<T> x, MatrixView<T> y) override;
  /// y = the sum of what `add(rows, sum)` adds for each share.
  template <class Add>
  void scatter(T* y, const Add& add);
  void recur_panel(Recurrence& recurrence, Range columns, MatrixView<T> block,
                   MatrixView<T> panels);

  /// Calls `body(rows, piece)` on each thread's share of the rows.
  template <class Body>
  void for_each_share(const Body& body) const {
    context_.monitor.checkpoint();
    context_.team.for_each(std::ssize(shares_),
                           [&](Index piece, int) { body(shares_[piece], piece); });
  }

  Context context_;
  SparseMatrix<T> a_;
  std::vector<Range> shares_;
  Scratch<T> scratch_;
};

}  // namespace eigenkit
