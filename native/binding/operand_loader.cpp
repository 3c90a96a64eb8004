#include "binding/operand_loader.hpp"

#include "binding/callback.hpp"
#include "core/machine.hpp"
#include "dense/general_loader.hpp"
#include "dense/plan.hpp"

namespace eigenkit::binding {
namespace {

void require_copy(const OperandShape& shape, double bytes) {
  require_memory(bytes, std::string("a copy of ") + shape.name, "pass it as an operator");
}

template <Scalar T>
class DenseLoader : public OperandLoader<T> {
 public:
  explicit DenseLoader(const OperandShape& shape) : shape_(shape) {
    require_copy(shape,
                 static_cast<double>(shape.rows) * static_cast<double>(shape.cols) * sizeof(T));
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
    return make_operand(context, tiles_.take());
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
      : shape_(shape), entries_(std::ssize(operand["indices"].indices())) {
    const Field starts = operand["indptr"];
    starts.require_length(std::ssize(starts.indices()), shape.rows + 1);
    require_copy(shape, static_cast<double>(entries_) * (sizeof(T) + sizeof(std::int32_t)));
    matrix_ = SparseMatrix<T>::allocate(shape.rows, shape.cols, entries_);
  }

  bool step(const Context& /*context*/, const Field& request) override {
    if (copied_ >= std::max(entries_, shape_.rows + 1)) return true;
    const Field operand = request[shape_.field];
    const Field starts = operand["indptr"];
    copy_part(starts, starts.indices(), matrix_.pattern->starts);
    const Field columns = operand["indices"];
    copy_part(columns, columns.indices(), matrix_.pattern->columns);
    const Field values = operand["data"];
    copy_part(values, values.scalars<T>(), matrix_.values);
    copied_ += kEntriesPerStep;
    return false;
  }

  Operand<T> take(const Context& context, const Courier& /*courier*/) override {
    const Real<T> largest = put_in_order(context, shape_.name, matrix_, shape_.triangle);
    if (shape_.symmetry)
      make_hermitian(context, shape_.name, matrix_, shape_.triangle, *shape_.symmetry, largest);
    if (gives_adjoint()) matrix_ = adjoint_of(context, matrix_);
    return make_operand(context, std::move(matrix_), largest);
  }

  [[nodiscard]] double entries() const override { return static_cast<double>(entries_); }
  [[nodiscard]] bool gives_adjoint() const override { return shape_.rows < shape_.cols; }

 private:
  template <class Item>
  void copy_part(const Field& field, std::span<Item> from, const Buffer<Item>& to) const {
    const Index length = to.view().rows;
    field.require_length(std::ssize(from), length);
    if (copied_ < length)
      std::copy_n(from.begin() + copied_, std::min(kEntriesPerStep, length - copied_),
                  to.data() + copied_);
  }

  OperandShape shape_;
  Index entries_;
  Index copied_ = 0;
  SparseMatrix<T> matrix_;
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
