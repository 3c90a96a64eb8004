// Vectors with an inner product: block operations, an optional metric M that makes the product
// xᴴ M y, and a stream of random vectors. Every solver above it works for any metric.
#pragma once

#include <string>

#include "dense/context.hpp"
#include "operators/block_operations.hpp"
#include "operators/operator.hpp"

namespace eigenkit {

template <Scalar T>
struct Metric {
  Operator<T>* op = nullptr;
  /// What an error calls it.
  std::string name{};
};

template <Scalar T>
class Space {
 public:
  using View = MatrixView<T>;
  using ConstView = ConstMatrixView<T>;

  Space(const Context& context, BlockOperations<T>& operations, std::uint64_t seed,
        Metric<T> metric = {})
      : context_(context), operations_(operations), seed_(seed), metric_(std::move(metric)) {}

  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] BlockOperations<T>& operations() const { return operations_; }
  [[nodiscard]] Index dimension() const { return operations_.dimension(); }
  [[nodiscard]] bool has_metric() const { return metric_.op != nullptr; }
  void set_metric(Metric<T> metric) { metric_ = std::move(metric); }
  [[nodiscard]] Block<T> allocate(Index cols) const { return operations_.allocate(cols); }

  /// A seed for another space, whose random vectors are then unrelated to ours.
  std::uint64_t next_seed() { return (seed_ + 1) * 0x2545f4914f6cdd1dU + drawn_++; }
  void randomize(View x) {
    operations_.randomize(x, seed_, std::exchange(drawn_, drawn_ + x.cols));
  }

  void copy(ConstView from, View to) const { operations_.mix(1, from, 0, to); }
  void add(double factor, ConstView x, View y) const { operations_.mix(factor, x, 1, y); }
  void scale(double factor, View x) const { operations_.mix(0, x, factor, x); }
  void permute(View x, std::vector<Index> order) const { operations_.permute(x, std::move(order)); }
  /// Replaces leading columns of `x` with x c, for a real c.
  void rotate(View x, ConstMatrixView<double> c);

  std::vector<double> dots(ConstView x, ConstView y);
  std::vector<double> norms(ConstView x);
  double norm(ConstView x) { return norms(x).front(); }
  /// The small c = xᴴ M y.
  void overlap(ConstView x, ConstView y, View c);

  /// One pass of classical Gram-Schmidt against an orthonormal basis. Returns the norm of what each
  /// column has lost.
  std::vector<double> project(ConstView basis, View x);

  /// As many passes as one vector needs. Returns its norm; zero if it lies in the span.
  double orthogonalize(ConstView basis, View x);

  /// Makes `x` a random unit vector orthogonal to the basis, or zero if there is none.
  void draw_direction(ConstView basis, View x);

  /// Overwrites `x`, whose product is `ax`, with its Ritz vectors, and `ax` with theirs. Returns
  /// the Ritz values of `sign` A, ascending.
  std::vector<double> rayleigh_ritz(View x, View ax, double sign = 1);

 private:
  ConstView weigh(ConstView y);

  Context context_;
  BlockOperations<T>& operations_;
  std::uint64_t seed_;
  Index drawn_ = 0;
  Metric<T> metric_;
  Block<T> weighted_;
  Scratch<T> small_;
};

}  // namespace eigenkit
