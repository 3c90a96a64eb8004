// An eigenproblem whose values are known and whose vectors are yet to be formed. Which are wanted
// can be told only once the values of all its blocks are known. Each transformation of a problem
// wraps the eigensystem of the transformed one in its own way back.
#pragma once

#include <functional>

#include "dense/context.hpp"
#include "dense/selection.hpp"

namespace eigenkit {

template <Scalar T>
struct Eigensystem {
  /// Ascending. One that is beyond its type is infinite.
  std::vector<Real<T>> values;
  /// Writes the chosen vectors, at least one, with any phases. Empty if none will be asked for.
  std::function<void(const Context&, const Chosen&, MatrixView<T>)> form_vectors{};

  /// Multiplies the values by 2^exponent.
  void scale_values(int exponent) {
    if (exponent == 0) return;
    for (Real<T>& value : values) value = std::ldexp(value, exponent);
  }

  /// Has `transform(context, z)` applied to the vectors after they are formed.
  template <class Transform>
  void then(Transform transform) {
    if (!form_vectors) return;
    form_vectors = [first = std::move(form_vectors), transform = std::move(transform)](
                       const Context& context, const Chosen& chosen, MatrixView<T> z) {
      first(context, chosen, z);
      transform(context, z);
    };
  }
};

/// Lets a closure, which must be copyable, own a factorization.
template <class Owned>
std::shared_ptr<const Owned> share(Owned owned) {
  return std::make_shared<const Owned>(std::move(owned));
}

}  // namespace eigenkit
