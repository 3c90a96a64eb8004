// What the addon exports; `binding.d.ts` is its contract. It keeps no state of its own, so any
// number of Workers can load it.
#include <napi.h>

#include "binding/background_run.hpp"
#include "binding/errors.hpp"
#include "binding/small_solve.hpp"
#include "blas/library.hpp"
#include "core/team.hpp"
#include "kernels/kernels.hpp"

namespace eigenkit::binding {
namespace {

class Job : public Napi::ObjectWrap<Job> {
 public:
  explicit Job(const Napi::CallbackInfo& info)
      : ObjectWrap(info), task_(guarded(info.Env(), [&] { return make_task(info[0]); })) {}

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Job",
                       {InstanceMethod<&Job::load>("load"), InstanceMethod<&Job::start>("start"),
                        InstanceMethod<&Job::cancel>("cancel")});
  }

 private:
  Napi::Value load(const Napi::CallbackInfo& info) {
    return guarded(info.Env(), [&] {
      if (!task_) refuse_field("the job", "neither started, failed nor cancelled");
      // A getter in the request could call this job again, and would find it empty.
      std::unique_ptr<Task> task = std::move(task_);
      const bool is_loaded = task->load();
      task_ = std::move(task);
      return Napi::Boolean::New(info.Env(), is_loaded);
    });
  }

  void start(const Napi::CallbackInfo& info) {
    guarded(info.Env(), [&] {
      if (!task_ || !task_->is_loaded()) refuse_field("the job", "loaded, and not yet started");
      if (!info[1].IsFunction()) refuse_field("onDone", "a function");
      run_ = BackgroundRun::start(std::move(task_), info[0], info[1].As<Napi::Function>());
    });
  }

  void cancel(const Napi::CallbackInfo& /*info*/) {
    task_.reset();
    if (const auto run = run_.lock()) run->cancel();
  }

  std::unique_ptr<Task> task_;
  std::weak_ptr<BackgroundRun> run_;
};

Napi::Value solve(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  return guarded(env, [&] {
    const std::unique_ptr<Task> task = make_task(info[0]);
    // An exception cannot cross a parallel loop, so the listener's is kept, and the solve stopped.
    std::exception_ptr thrown;
    if (info[1].IsFunction()) {
      task->monitor().listen([&](const char* phase, double fraction) {
        try {
          info[1].As<Napi::Function>().Call(
              {Napi::String::New(env, phase), Napi::Number::New(env, fraction)});
        } catch (const Napi::Error&) {
          thrown = std::current_exception();
          task->monitor().cancel();
        }
      });
    }
    try {
      while (!task->load()) {
      }
      task->run([&](const Errand& errand) { errand(env); });
    } catch (const Error&) {
      if (thrown) std::rethrow_exception(thrown);
      throw;
    }
    return task->respond(env);
  });
}

Napi::Value system_info(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  return guarded(env, [&] {
    Napi::Array kernels = Napi::Array::New(env);
    for (const KernelSet* set : available_kernels()) {
      kernels.Set(kernels.Length(), std::string(set->name));
    }
    const blas::LibraryInfo& library = blas::library_info();
    Napi::Object blas = Napi::Object::New(env);
    blas.Set("source", library.is_bundled ? "bundled" : "system");
    blas.Set("config", library.config);
    blas.Set("core", library.core);
    Napi::Object result = Napi::Object::New(env);
    result.Set("threads", pool_size());
    result.Set("kernels", kernels);
    result.Set("blas", blas);
    return result;
  });
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("Job", Job::define(env));
  exports.Set("solve", Napi::Function::New<solve>(env, "solve"));
  exports.Set("solveSmall", Napi::Function::New<solve_small>(env, "solveSmall"));
  exports.Set("systemInfo", Napi::Function::New<system_info>(env, "systemInfo"));
  return exports;
}

}  // namespace

NODE_API_MODULE(eigenkit, initialize)

}  // namespace eigenkit::binding
