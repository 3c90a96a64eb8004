#pragma once

#include <napi.h>

namespace eigenkit::binding {

/// `solveSmall` of `binding.d.ts`. Reading a request and building a response property by property
/// takes ten times as long as solving a 3 × 3 matrix, so this takes a list of arguments instead.
Napi::Value solve_small(const Napi::CallbackInfo& info);

}  // namespace eigenkit::binding
