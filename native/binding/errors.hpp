// The one place where the core's exceptions become JavaScript errors.
#pragma once

#include <napi.h>

#include <exception>

namespace eigenkit::binding {

/// An `Error` with an `eigenkitCode`; or, if JavaScript threw `failure`, that same error.
Napi::Error to_javascript(Napi::Env env, const std::exception_ptr& failure);

/// Runs the body of a function that JavaScript calls.
template <class Body>
auto guarded(Napi::Env env, const Body& body) {
  try {
    return body();
  } catch (...) {
    throw to_javascript(env, std::current_exception());
  }
}

}  // namespace eigenkit::binding
