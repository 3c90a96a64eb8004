#include "binding/background_run.hpp"

#include <optional>
#include <utility>

#include "binding/errors.hpp"

namespace eigenkit::binding {

using namespace std::chrono_literals;

/// The rate by which a task's time is estimated.
constexpr double kFlopsPerSecond = 3e10;
constexpr auto kShortTime = 10ms;
/// A task may keep its place for this many times its estimate, or that of a short one.
constexpr double kOverrun = 4;
/// JavaScript that takes longer than this over an errand may be blocked for good.
constexpr auto kErrandTime = 20ms;

BackgroundRun::BackgroundRun(std::unique_ptr<Task> task)
    : task_(std::move(task)), estimate_(task_->flops() / kFlopsPerSecond) {}

bool BackgroundRun::is_short() const { return estimate_ < kShortTime; }

BackgroundJob::Seconds BackgroundRun::allowance() const {
  return kOverrun * std::max<Seconds>(estimate_, kShortTime);
}

std::weak_ptr<BackgroundRun> BackgroundRun::start(std::unique_ptr<Task> task,
                                                  Napi::Value on_progress, Napi::Function on_done) {
  const Napi::Env env = on_done.Env();
  const auto run = std::make_shared<BackgroundRun>(std::move(task));
  if (on_progress.IsFunction()) {
    run->on_progress_ = Napi::Persistent(on_progress.As<Napi::Function>());
    run->task_->monitor().listen([self = run.get()](const char* phase, double fraction) {
      const std::scoped_lock lock(self->mutex_);
      self->reports_.push_back({phase, fraction});
      if (self->reports_.size() == 1) self->ring();
    });
  }

  auto owner = std::make_unique<std::shared_ptr<BackgroundRun>>(run);
  const napi_status status =
      napi_create_threadsafe_function(env, on_done, nullptr, Napi::String::New(env, "eigenkit"), 0,
                                      1, owner.get(), on_close, run.get(), on_ring, &run->bell_);
  if (status != napi_ok) throw Napi::Error::New(env);
  std::ignore = owner.release();
  try {
    submit_job(*run);
  } catch (...) {
    run->finish(std::current_exception());
  }
  return run;
}

void BackgroundRun::cancel() {
  if (is_delivered_) return;
  interrupt();
  if (task_->monitor().defers_stops() || !withdraw_job(*this)) return;
  finish(std::make_exception_ptr(Error(ErrorCode::Aborted, "the solve was stopped")));
}

void BackgroundRun::run() noexcept {
  std::exception_ptr failure;
  try {
    task_->run([this](const Errand& errand) { send_errand(errand); });
  } catch (...) {
    failure = std::current_exception();
  }
  finish(std::move(failure));
}

void BackgroundRun::interrupt() noexcept {
  const std::scoped_lock lock(mutex_);
  if (!is_finished_) task_->monitor().cancel();
  errand_done_.notify_all();
}

void BackgroundRun::send_errand(const Errand& errand) {
  const auto is_over = [&] {
    return errand_ == nullptr || (task_->monitor().is_cancelled() && !is_on_errand_);
  };
  {
    std::optional<Absence> absence;  // It takes other locks, so it begins and ends without ours.
    std::unique_lock lock(mutex_);
    errand_ = &errand;
    ring();
    if (!errand_done_.wait_for(lock, kErrandTime, is_over)) {
      lock.unlock();
      absence.emplace();
      lock.lock();
      errand_done_.wait(lock, is_over);
    }
    errand_ = nullptr;
  }
  task_->monitor().checkpoint();
}

void BackgroundRun::finish(std::exception_ptr failure) {
  const std::scoped_lock lock(mutex_);
  if (!failure_) failure_ = std::move(failure);
  is_finished_ = true;
  ring();
}

void BackgroundRun::ring() const {
  // This fails only while the environment closes, and `on_close` then cleans up.
  napi_call_threadsafe_function(bell_, nullptr, napi_tsfn_nonblocking);
}

void BackgroundRun::on_ring(napi_env env, napi_value on_done, void* context, void* /*data*/) {
  if (env == nullptr) return;
  try {
    static_cast<BackgroundRun*>(context)->read_mailbox(Napi::Function(env, on_done));
  } catch (const Napi::Error& error) {
    error.ThrowAsJavaScriptException();
  }
}

void BackgroundRun::on_close(napi_env /*env*/, void* owner, void* /*context*/) {
  const std::unique_ptr<std::shared_ptr<BackgroundRun>> run(
      static_cast<std::shared_ptr<BackgroundRun>*>(owner));
  (*run)->interrupt();
  withdraw_job(**run);
  await_job(**run);
}

void BackgroundRun::read_mailbox(Napi::Function on_done) {
  const Napi::Env env = on_done.Env();
  std::unique_lock lock(mutex_);
  const std::vector<Report> reports = std::exchange(reports_, {});
  const bool is_finished = is_finished_;
  if (errand_ != nullptr && !is_on_errand_ && !task_->monitor().is_cancelled())
    run_errand(env, lock);
  lock.unlock();

  for (const auto& [phase, fraction] : reports) {
    on_progress_.Call({Napi::String::New(env, phase), Napi::Number::New(env, fraction)});
  }
  if (is_finished && !std::exchange(is_delivered_, true)) deliver_outcome(on_done);
}

/// The errand may run a caller's code, which may cancel this run or end the process, so it holds no
/// lock.
void BackgroundRun::run_errand(Napi::Env env, std::unique_lock<std::mutex>& lock) {
  is_on_errand_ = true;
  lock.unlock();
  std::exception_ptr failure;
  try {
    (*errand_)(env);
  } catch (...) {
    failure = std::current_exception();
  }
  lock.lock();
  if (failure) {
    failure_ = std::move(failure);
    task_->monitor().cancel();
  }
  is_on_errand_ = false;
  errand_ = nullptr;
  errand_done_.notify_all();
}

void BackgroundRun::deliver_outcome(Napi::Function on_done) {
  const Napi::Env env = on_done.Env();
  napi_release_threadsafe_function(bell_, napi_tsfn_release);
  Napi::Value response = env.Undefined();
  try {
    if (!failure_) response = task_->respond(env);
  } catch (...) {
    failure_ = std::current_exception();
  }
  task_.reset();  // The caller may want its memory for the next solve at once.
  on_done.Call({failure_ ? to_javascript(env, failure_).Value() : env.Undefined(), response});
}

}  // namespace eigenkit::binding
