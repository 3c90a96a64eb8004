// Runs whole solves in the background, on threads of our own rather than Node's file I/O pool.
//
// There are `pool_size()` places, first come first served, and one more for short jobs, so that
// they do not wait behind long ones. No job can keep the queue waiting for ever: one that has far
// outlasted its estimate goes on without a place, and one that waits for another thread lends its
// place out meanwhile. All that are under way take turns on the cores.
#pragma once

#include <chrono>

#include "core/idle_thread.hpp"
#include "core/turns.hpp"

namespace eigenkit {

class BackgroundJob {
 public:
  using Seconds = std::chrono::duration<double>;

  virtual ~BackgroundJob() = default;

  /// Does the work. It is called once, unless the job is withdrawn first.
  virtual void run() noexcept = 0;
  /// Makes `run` return soon. Any thread may call this.
  virtual void interrupt() noexcept = 0;
  [[nodiscard]] virtual bool is_short() const = 0;
  /// The processor time of its own thread for which it may keep its place.
  [[nodiscard]] virtual Seconds allowance() const { return Seconds::max(); }
  /// Whether `run` waits for the thread that owns the job. Once interrupted, it then computes no
  /// more.
  [[nodiscard]] virtual bool is_parked() const = 0;
};

/// `job` must live until it is withdrawn or `await_job` has returned. It is stopped if the calling
/// thread ends first, or the process.
void submit_job(BackgroundJob& job);

/// Takes `job` out of the queue. False if it has started.
bool withdraw_job(BackgroundJob& job);

/// Returns once `job` is not running.
void await_job(BackgroundJob& job);

/// Lets the process end without waiting for jobs, which may never stop if they wait for others.
void abandon_jobs();

/// Gives up the place of the calling thread's job, if it has one and has used up its allowance.
void offer_place();

/// While it lives, the calling thread's job does no work, and others have its place and its core.
class Absence {
 public:
  Absence();
  ~Absence();
  Absence(const Absence&) = delete;
  Absence& operator=(const Absence&) = delete;

 private:
  SkippedTurns turns_;
  IdleThread idle_;
};

}  // namespace eigenkit
