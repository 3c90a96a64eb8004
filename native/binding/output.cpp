#include "binding/output.hpp"

#include "core/buffer.hpp"
#include "core/error.hpp"
#include "core/machine.hpp"
#include "core/text.hpp"

namespace eigenkit::binding {
namespace {

/// Node-API ends the process if it cannot allocate a buffer, whereas JavaScript's constructor
/// throws. Only buffers too small to be the cause of a shortage take the quicker way.
constexpr Index kSmallBytes = Index{1} << 16;

bool is_buffer_of(Napi::Value value, Index bytes) {
  return value.IsArrayBuffer() &&
         value.As<Napi::ArrayBuffer>().ByteLength() == static_cast<std::size_t>(bytes);
}

Napi::Function global_function(Napi::Env env, const char* name) {
  return env.Global().Get(name).As<Napi::Function>();
}

Napi::ArrayBuffer allocate(Napi::Env env, Index bytes) {
  if (bytes <= kSmallBytes) return Napi::ArrayBuffer::New(env, bytes);
  const auto size = static_cast<double>(bytes);

  Napi::Value buffer;
  try {
    buffer = global_function(env, "ArrayBuffer").New({Napi::Number::New(env, size)});
  } catch (const Napi::Error&) {
    buffer = env.Undefined();
  }
  if (is_buffer_of(buffer, bytes)) return buffer.As<Napi::ArrayBuffer>();
  throw Error(ErrorCode::OutOfMemory, "there is no memory for a result of " + gigabytes(size));
}

/// The new owner of the memory of `donor`; undefined if its owner has forbidden transfers.
Napi::Value transfer(Napi::Value donor) {
  const Napi::Env env = donor.Env();
  Napi::Array list = Napi::Array::New(env, 1);
  list.Set(0U, donor);
  Napi::Object options = Napi::Object::New(env);
  options.Set("transfer", list);
  try {
    return global_function(env, "structuredClone").Call({donor, options});
  } catch (const Napi::Error&) {
    return env.Undefined();
  }
}

}  // namespace

Output::Output(Napi::ArrayBuffer buffer) : buffer_(Napi::Persistent(buffer)), data_(buffer.Data()) {
  prefer_huge_pages(data_, buffer.ByteLength());
}

Output::Output(Napi::Env env, Index bytes) : Output(allocate(env, bytes)) {}

Index Output::checked_bytes(Index count, Index size) {
  require_memory(static_cast<double>(count) * static_cast<double>(size), "the result");
  return count * size;
}

Output Output::taking_over(Napi::Value donor, Index bytes) {
  if (is_buffer_of(donor, bytes)) {
    const Napi::Value taken = transfer(donor);
    if (is_buffer_of(taken, bytes)) return Output(taken.As<Napi::ArrayBuffer>());
  }
  return {donor.Env(), bytes};
}

}  // namespace eigenkit::binding
