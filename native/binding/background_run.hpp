// A loaded task on its way through the scheduler.
//
// The solving thread leaves progress, errands and its outcome in a mailbox, and rings the
// JavaScript thread through a thread-safe function. That function owns the run. Its finalizer,
// which Node also calls when a Worker is terminated, stops the solve and waits for it, so no thread
// outlives the memory that it writes to.
#pragma once

#include <condition_variable>
#include <mutex>
#include <vector>

#include "binding/task.hpp"
#include "core/scheduler.hpp"

namespace eigenkit::binding {

class BackgroundRun final : public BackgroundJob {
 public:
  /// Queues `task`. `on_progress` may be undefined. The run lives until `on_done` has been called.
  static std::weak_ptr<BackgroundRun> start(std::unique_ptr<Task> task, Napi::Value on_progress,
                                            Napi::Function on_done);

  explicit BackgroundRun(std::unique_ptr<Task> task);

  /// Makes the run fail soon with `Aborted`, unless it has finished.
  void cancel();

 private:
  struct Report {
    const char* phase;
    double fraction;
  };

  // On the solving thread.
  void run() noexcept override;
  void interrupt() noexcept override;
  [[nodiscard]] bool is_short() const override;
  [[nodiscard]] Seconds allowance() const override;
  [[nodiscard]] bool is_parked() const override { return is_on_errand_; }
  void send_errand(const Errand& errand);
  void finish(std::exception_ptr failure);
  void ring() const;

  // On the JavaScript thread.
  static void on_ring(napi_env env, napi_value on_done, void* context, void* data);
  static void on_close(napi_env env, void* owner, void* context);
  void read_mailbox(Napi::Function on_done);
  void run_errand(Napi::Env env, std::unique_lock<std::mutex>& lock);
  void deliver_outcome(Napi::Function on_done);

  std::unique_ptr<Task> task_;
  Seconds estimate_;
  Napi::FunctionReference on_progress_;
  napi_threadsafe_function bell_ = nullptr;
  bool is_delivered_ = false;

  std::mutex mutex_;
  std::condition_variable errand_done_;
  std::vector<Report> reports_;
  const Errand* errand_ = nullptr;
  std::atomic<bool> is_on_errand_{false};
  bool is_finished_ = false;
  /// It may hold a JavaScript error, so it is let go of on that thread only.
  std::exception_ptr failure_;
};

}  // namespace eigenkit::binding
