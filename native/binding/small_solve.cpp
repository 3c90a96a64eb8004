#include "binding/small_solve.hpp"

#include "binding/errors.hpp"
#include "binding/fields.hpp"
#include "dense/batch.hpp"

namespace eigenkit::binding {

Napi::Value solve_small(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    const KernelSet& set = Field(info[4], "kernel").kernels();
    const bool is_solved = with_scalar_type(Field(info[1], "dtype"), [&]<Scalar T>() {
      const Index n = Field(info[2], "order").integer(1, kMaxLoneLaneOrder);
      const Triangle triangle = Field(info[3], "triangle").triangle();
      const Field field(info[0], "scratch");
      const std::span<T> scratch = field.scalars<T>();
      field.require_length(std::ssize(scratch), n * n + n);
      return solve_in_one_lane<T>(std::get<Kernels<T>>(set.dense),
                                  {.matrices = scratch.data(),
                                   .values = parts_of(scratch.data() + n * n),
                                   .count = 1,
                                   .order = n,
                                   .wants_vectors = true,
                                   .triangle = triangle});
    });
    return is_solved ? Napi::Value(Napi::String::New(info.Env(), set.name.data(), set.name.size()))
                     : info.Env().Undefined();
  });
}

}  // namespace eigenkit::binding
