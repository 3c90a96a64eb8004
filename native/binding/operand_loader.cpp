#include "binding/operand_loader.hpp"

#include "binding/callback.hpp"
#include "binding/sparse_copy.hpp"
#include "core/machine.hpp"
#include "dense/general_loader.hpp"
#include "dense/plan.hpp"

namespace eigenkit::binding {
namespace {

template <Scalar T>
class DenseLoader : public OperandLoader<T> {
 public:
  explicit DenseLoader(const OperandShape& shape) : shape_(shape) {
    require_memory(static_cast<double>(shape.rows) * static_cast<double>(shape.cols) * sizeof(T),
                   std::string("a copy of ") + shape.name, "pass it as an operator");
  }

  [[nodiscard]] double entries() const override {
    return static_cast<double>(shape_.rows * shape_.cols);
  }

 protected:
  [[nodiscard]] StridedView<T> source(const Field& request) const {
    return request[shape_.field].template strided<T>(shape_.rows, shape_.cols);
  }

  OperandShape shape_;
};

template <Scalar T>
class HermitianLoader final : public DenseLoader<T> {
 public:
  explicit HermitianLoader(const OperandShape& shape)
      : DenseLoader<T>(shape),
        tiles_(shape.name, shape.rows, make_plan<T>({shape.rows}, {}).tile_size, shape.triangle) {}

  bool step(const Context& context, const Field& request) override {
    if (tiles_.is_done()) return true;
    const OperandShape& shape = this->shape_;
    if (shape.symmetry == Symmetry::PseudoHermitian) {
      tiles_.step(context, FlippedView<T>{this->source(request), shape.rows / 2});
    } else {
      tiles_.step(context, this->source(request));
    }
    return false;
  }

  Operand<T> take(const Context& context, const Courier& /*courier*/) override {
    return make_operand(context, tiles_.take(), this->shape_.scaling);
  }

 private:
  TileLoader<T> tiles_;
};

template <Scalar T>
class RectangleLoader final : public DenseLoader<T> {
 public:
  explicit RectangleLoader(const OperandShape& shape)
      : DenseLoader<T>(shape), columns_(shape.name, shape.rows, shape.cols, Triangle::Both) {}

  bool step(const Context& context, const Field& request) override {
    if (columns_.is_done()) return true;
    columns_.step(context, this->source(request));
    return false;
  }

  Operand<T> take(const Context& context, const Courier& /*courier*/) override {
    return make_operand(context, columns_.take());
  }

 private:
  GeneralLoader<T> columns_;
};

template <Scalar T>
class SparseLoader final : public OperandLoader<T> {
 public:
  SparseLoader(const Field& operand, const OperandShape& shape)
      : shape_(shape), copy_(operand, shape.name, shape.rows, shape.cols) {}

  bool step(const Context& /*context*/, const Field& request) override {
    return copy_.step(request[shape_.field]);
  }

  Operand<T> take(const Context& context, const Courier& /*courier*/) override {
    SparseMatrix<T> matrix = copy_.take();
    const Real<T> largest = put_in_order(context, shape_.name, matrix, {shape_.triangle});
    if (shape_.symmetry)
      make_hermitian(context, shape_.name, matrix, shape_.triangle, *shape_.symmetry);
    if (gives_adjoint()) matrix = adjoint_of(context, matrix);
    return make_operand(context, std::move(matrix), largest, shape_.scaling);
  }

  [[nodiscard]] double entries() const override { return static_cast<double>(copy_.entries()); }
  [[nodiscard]] bool gives_adjoint() const override { return shape_.rows < shape_.cols; }

 private:
  OperandShape shape_;
  SparseCopy<T> copy_;
};

}  // namespace

template <Scalar T>
std::unique_ptr<OperandLoader<T>> make_operand_loader(const Field& request,
                                                      const OperandShape& shape) {
  const Field operand = request[shape.field];
  switch (operand["kind"].choice({"sparse", "callback", "dense"})) {
    case 0:
      return std::make_unique<SparseLoader<T>>(operand, shape);
    case 1:
      return std::make_unique<CallbackLoader<T>>(operand, shape);
    default:
      if (shape.symmetry) return std::make_unique<HermitianLoader<T>>(shape);
      return std::make_unique<RectangleLoader<T>>(shape);
  }
}

#define INSTANTIATE(T)                                                            \
  template std::unique_ptr<OperandLoader<T>> make_operand_loader<T>(const Field&, \
                                                                    const OperandShape&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit::binding
