// The kinds of request. `binding.d.ts` lists their fields.
#pragma once

#include "binding/task.hpp"

namespace eigenkit::binding {

std::unique_ptr<Task> make_eigh_task(const Field& request);
std::unique_ptr<Task> make_tridiagonal_task(const Field& request);
std::unique_ptr<Task> make_batch_task(const Field& request);
std::unique_ptr<Task> make_cholesky_task(const Field& request);
std::unique_ptr<Task> make_inverse_task(const Field& request);
std::unique_ptr<Task> make_product_task(const Field& request);

/// A `Kind<T>` for the scalar type that the request names.
template <template <Scalar> class Kind, class... Arguments>
std::unique_ptr<Task> make_typed(const Field& request, Arguments... arguments) {
  switch (request["dtype"].choice({"float32", "float64", "complex64", "complex128"})) {
    case 0:
      return std::make_unique<Kind<float>>(request, arguments...);
    case 1:
      return std::make_unique<Kind<double>>(request, arguments...);
    case 2:
      return std::make_unique<Kind<std::complex<float>>>(request, arguments...);
    default:
      return std::make_unique<Kind<std::complex<double>>>(request, arguments...);
  }
}

}  // namespace eigenkit::binding
