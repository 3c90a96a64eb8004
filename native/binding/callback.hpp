// An operator whose products JavaScript computes.
#pragma once

#include "binding/operand_loader.hpp"

namespace eigenkit::binding {

template <Scalar T>
class CallbackLoader final : public OperandLoader<T> {
 public:
  CallbackLoader(const Field& operand, const OperandShape& shape)
      : callbacks_(Napi::Persistent(operand.object())), shape_(shape) {}

  bool step(const Context& /*context*/, const Field& /*request*/) override { return true; }

  /// Finds the scale from one product with a random vector.
  Operand<T> take(const Context& context, const Courier& courier) override;

  /// The callback over 2^exponent.
  [[nodiscard]] std::shared_ptr<Operator<T>> make_operator(const Context& context,
                                                           const Courier& courier,
                                                           int exponent) const;

  [[nodiscard]] double entries() const override;

 private:
  Napi::ObjectReference callbacks_;
  OperandShape shape_;
};

}  // namespace eigenkit::binding
