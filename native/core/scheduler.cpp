#include "core/scheduler.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstdlib>
#include <ctime>
#include <list>
#include <mutex>
#include <optional>
#include <thread>

#include "core/error.hpp"
#include "core/headroom.hpp"
#include "core/team.hpp"
#include "core/thread.hpp"

namespace eigenkit {
namespace {

/// How often a job that others wait for looks at its allowance, which takes a system call.
constexpr std::chrono::milliseconds kReviewInterval{10};

/// Whether any job waits to start. It is all that most checkpoints look at.
std::atomic<bool> has_queue{false};
std::atomic<bool> are_jobs_abandoned{false};

BackgroundJob::Seconds thread_time() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

struct Ticket {
  BackgroundJob* job;
  std::thread::id owner;
  bool is_overdue = false;
  bool is_absent = false;
  // Only the thread that runs the job uses these.
  BackgroundJob::Seconds start{};
  std::chrono::steady_clock::time_point next_review{};

  [[nodiscard]] bool is_short() const { return job->is_short(); }
  [[nodiscard]] bool has_place() const { return !is_overdue && !is_absent; }
};

/// That of the job which this thread runs.
thread_local Ticket* own_ticket = nullptr;

class Scheduler {
 public:
  /// Never destroyed: its threads sleep through the end of the process.
  static Scheduler& instance() {
    static Scheduler& scheduler = *new Scheduler;
    return scheduler;
  }

  void submit(BackgroundJob& job) {
    const std::scoped_lock lock(mutex_);
    if (threads_ == 0) add_thread(Need::Essential);
    queue_.push_back({&job, std::this_thread::get_id()});
    dispatch();
  }

  bool withdraw(BackgroundJob& job) {
    const std::scoped_lock lock(mutex_);
    const bool was_queued = queue_.remove_if([&](const Ticket& t) { return t.job == &job; }) > 0;
    has_queue = !queue_.empty();
    return was_queued;
  }

  void await(BackgroundJob& job) {
    std::unique_lock lock(mutex_);
    finished_.wait(lock, [&] { return std::ranges::count(running_, &job, &Ticket::job) == 0; });
  }

  /// Sets a mark of the calling thread's job.
  void mark(bool Ticket::* state, bool value) {
    const std::scoped_lock lock(mutex_);
    own_ticket->*state = value;
    dispatch();
  }

  /// Returns once no job with such a ticket will compute any more.
  template <class Predicate>
  void stop(const Predicate& is_meant) {
    if (are_jobs_abandoned) return;
    std::unique_lock lock(mutex_);
    queue_.remove_if(is_meant);
    for (const Ticket& ticket : running_) {
      if (is_meant(ticket)) ticket.job->interrupt();
    }
    finished_.wait(lock, [&] {
      return std::ranges::all_of(running_, [&](const Ticket& ticket) {
        return !is_meant(ticket) || ticket.job->is_parked();
      });
    });
  }

 private:
  using Tickets = std::list<Ticket>;

  /// `exit` unloads OpenBLAS, so no job may still be inside it, whichever thread has submitted it.
  Scheduler() {
    if (std::atexit([] { instance().stop([](const Ticket&) { return true; }); }) != 0)
      throw std::bad_alloc();
  }

  void add_thread(Need need) {
    start_thread("eigenkit-solver", need, [this] { serve(); });
    ++threads_;
  }

  /// The first queued job that may start now. A place that a running job has left goes to a long
  /// one only if memory allows both. The spare place is only for a short job that would otherwise
  /// have none but long ones to wait for.
  Tickets::iterator next_job() {
    if (queue_.empty() || std::ssize(running_) < places_) return queue_.begin();
    if (std::ranges::count_if(running_, &Ticket::has_place) < places_ && is_memory_ample())
      return queue_.begin();
    if (std::ranges::any_of(running_, [](auto& t) { return t.has_place() && t.is_short(); }))
      return queue_.end();
    return std::ranges::find_if(queue_, &Ticket::is_short);
  }

  /// Finds a thread for that job. If there is none to be had, the job waits for a busy one.
  void dispatch() noexcept {
    has_queue = !queue_.empty();
    if (next_job() == queue_.end()) return;
    if (threads_ > std::ssize(running_)) return queued_.notify_one();
    try {
      add_thread(std::ranges::all_of(running_, &Ticket::has_place) ? Need::Optional : Need::Urgent);
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
    }
  }

  /// Runs jobs until none may start. One turn may serve many short ones.
  void run_jobs(std::unique_lock<std::mutex>& lock) {
    std::optional<TurnTaker> turns;
    for (auto next = next_job(); next != queue_.end(); next = next_job()) {
      running_.splice(running_.end(), queue_, next);
      dispatch();
      lock.unlock();
      if (!turns) turns.emplace();
      own_ticket = &*next;
      own_ticket->start = thread_time();
      own_ticket->job->run();
      own_ticket = nullptr;
      lock.lock();
      running_.erase(next);
      finished_.notify_all();
    }
  }

  /// A thread ends when it is idle and there are more than places.
  void serve() {
    std::unique_lock lock(mutex_);
    for (run_jobs(lock); threads_ <= places_ + 1; run_jobs(lock)) queued_.wait(lock);
    --threads_;
  }

  const int places_ = pool_size();
  int threads_ = 0;
  Tickets queue_;
  Tickets running_;
  std::mutex mutex_;
  std::condition_variable queued_;
  std::condition_variable finished_;
};

/// Stops a thread's jobs as it ends. `exit` destroys the calling thread's objects before it runs
/// any handler, so this precedes the teardown of every library, even of one that a job is only now
/// loading, as it may CUDA's.
struct JobOwner {
  // NOLINTNEXTLINE(*-exception-escape): the scheduler has been made.
  ~JobOwner() {
    Scheduler::instance().stop(
        [](const Ticket& ticket) { return ticket.owner == std::this_thread::get_id(); });
  }
};

}  // namespace

void submit_job(BackgroundJob& job) {
  Scheduler& scheduler = Scheduler::instance();
  thread_local const JobOwner kOwner;
  scheduler.submit(job);
}

bool withdraw_job(BackgroundJob& job) { return Scheduler::instance().withdraw(job); }
void await_job(BackgroundJob& job) { Scheduler::instance().await(job); }
void abandon_jobs() { are_jobs_abandoned = true; }

void offer_place() {
  if (!has_queue.load(std::memory_order_relaxed) || own_ticket == nullptr) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < own_ticket->next_review) return;
  own_ticket->next_review = now + kReviewInterval;
  if (thread_time() - own_ticket->start > own_ticket->job->allowance())
    Scheduler::instance().mark(&Ticket::is_overdue, true);
}

Absence::Absence() {
  if (own_ticket != nullptr) Scheduler::instance().mark(&Ticket::is_absent, true);
}

// NOLINTNEXTLINE(*-exception-escape): the scheduler has been made.
Absence::~Absence() {
  if (own_ticket != nullptr) Scheduler::instance().mark(&Ticket::is_absent, false);
}

}  // namespace eigenkit
