// The requests of `eigh` and `eighTridiagonal`. `binding.d.ts` lists their fields.
#pragma once

#include "binding/task.hpp"

namespace eigenkit::binding {

std::unique_ptr<Task> make_eigh_task(const Field& request);
std::unique_ptr<Task> make_tridiagonal_task(const Field& request);

}  // namespace eigenkit::binding
