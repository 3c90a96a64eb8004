#include "binding/task.hpp"

#include "binding/eigen_tasks.hpp"
#include "blas/library.hpp"
#include "core/team.hpp"

namespace eigenkit::binding {

bool Task::load() {
  if (is_loaded_) return true;
  const auto start = std::chrono::steady_clock::now();
  is_loaded_ = load_step();
  load_time_ += std::chrono::steady_clock::now() - start;
  return is_loaded_;
}

void Task::run(const Courier& courier) {
  const BusyThread busy;
  monitor_.record("load", load_time_);
  solve(courier);
}

Napi::Object Task::respond(Napi::Env env) {
  Napi::Object seconds = Napi::Object::New(env);
  for (const auto& time : monitor_.times()) seconds.Set(time.name, time.seconds);
  Napi::Object response = Napi::Object::New(env);
  response.Set("seconds", seconds);
  fill(response);
  return response;
}

std::unique_ptr<Task> make_task(Napi::Value request) {
  // Exit handlers run in reverse, so OpenBLAS must register its own before the scheduler does.
  blas::library_info();
  const Field fields(request, "request");
  const bool is_dense = fields["task"].choice({"eigh", "tridiagonal"}) == 0;
  return is_dense ? make_eigh_task(fields) : make_tridiagonal_task(fields);
}

}  // namespace eigenkit::binding
