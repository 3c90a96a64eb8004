// Reads an `Operand` of `binding.d.ts`: copies it on the JavaScript thread, and makes an operator
// of it on the solving thread.
#pragma once

#include "binding/task.hpp"
#include "operators/operand.hpp"

namespace eigenkit::binding {

struct OperandShape {
  /// The field of the request, and what messages call it.
  const char* field = "a";
  const char* name = field;
  Index rows = 0;
  Index cols = 0;
  /// None for a general matrix. A pseudo-Hermitian matrix H becomes S H; a callback stays as it is.
  std::optional<Symmetry> symmetry{};
  Triangle triangle = Triangle::Both;
  /// Of a Hermitian matrix.
  Scaling scaling = Scaling::ToUnit;
};

template <Scalar T>
class OperandLoader {
 public:
  virtual ~OperandLoader() = default;

  /// Copies about a millisecond's worth. True if there was nothing left to copy.
  virtual bool step(const Context& context, const Field& request) = 0;

  /// The operand must not outlive this loader or the courier.
  virtual Operand<T> take(const Context& context, const Courier& courier) = 0;

  /// The entries that a product reads; for a callback, a guess.
  [[nodiscard]] virtual double entries() const = 0;

  /// Whether `take` gives the adjoint, which a wide sparse matrix is stored as.
  [[nodiscard]] virtual bool gives_adjoint() const { return false; }
};

template <Scalar T>
std::unique_ptr<OperandLoader<T>> make_operand_loader(const Field& request,
                                                      const OperandShape& shape);

}  // namespace eigenkit::binding
