#pragma once

#include "binding/output.hpp"
#include "dense/svd.hpp"

namespace eigenkit::binding {

/// The two blocks of singular vectors.
template <Scalar T>
class SingularOutputs {
 public:
  void allocate(Napi::Env env, Index rows, Index cols, Index count) {
    u_ = Output::matrix<T>(env, rows, count);
    v_ = Output::matrix<T>(env, cols, count);
    views = {packed_view(u_.data<T>(), rows, count), packed_view(v_.data<T>(), cols, count)};
  }

  void fill(Napi::Object response) const {
    response.Set("u", u_.buffer());
    response.Set("v", v_.buffer());
  }

  SingularVectors<T> views;

 private:
  Output u_;
  Output v_;
};

}  // namespace eigenkit::binding
