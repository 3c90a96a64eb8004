// Each helper has a one-loop mailbox. A caller posts its loop to idle helpers, works on it, takes
// back the posts that nobody opened, and waits for the rest. No lock is taken unless a helper has
// fallen asleep, so a loop costs well under a microsecond.
#include "core/team.hpp"

#include <atomic>
#include <bit>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "core/buffer.hpp"
#include "core/error.hpp"
#include "core/headroom.hpp"
#include "core/idle_thread.hpp"
#include "core/machine.hpp"
#include "core/thread.hpp"

namespace eigenkit {
namespace {

using namespace std::chrono_literals;

/// How long a helper stays awake after a loop: longer than the serial steps inside a solve.
constexpr auto kAwakeTime = 300us;
/// How soon a helper that could not be started is tried again.
constexpr auto kRetryTime = 100ms;

void relax() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

struct Loop {
  Index count = 0;
  const void* body = nullptr;
  Team::Invoke invoke = nullptr;
  std::atomic<Index> next{1};           // Task 0 is the caller's.
  std::atomic<std::uint64_t> slots{1};  // So is slot 0.
  std::atomic<int> helpers{0};          // Posted to, or working.
  std::atomic<bool> failed{false};
  std::exception_ptr failure{};

  void run(Index task, int slot) noexcept {
    try {
      invoke(body, task, slot);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
      next = count;
    }
  }

  /// The mailbox and `helpers` order the data. More order here would hide races from
  /// ThreadSanitizer.
  Index take_task() { return next.fetch_add(1, std::memory_order_relaxed); }

  int take_slot() {
    std::uint64_t taken = slots;
    while (!slots.compare_exchange_weak(taken, taken | (taken + 1))) relax();
    return std::countr_one(taken);
  }
};

class Pool {
 public:
  /// Never destroyed: its threads sleep through the end of the process.
  static Pool& instance() {
    static Pool& pool = *new Pool;
    return pool;
  }

  void add_busy(int change) { busy_ += change; }

  /// Posts `loop` to idle helpers until it has `wanted` of them.
  void post(Loop& loop, int wanted) {
    for (int index = 0; is_spare(index) && loop.helpers < wanted; ++index) {
      Helper& helper = helpers_[index];
      Loop* idle = nullptr;
      if (!helper.mailbox.compare_exchange_strong(idle, &loop)) continue;
      ++loop.helpers;
      if (helper.asleep) wake(index);
    }
  }

  void take_back(Loop& loop) {
    for (Helper& helper : helpers_) {
      Loop* posted = &loop;
      if (helper.mailbox == posted && helper.mailbox.compare_exchange_strong(posted, nullptr)) {
        --loop.helpers;
      }
    }
  }

 private:
  struct alignas(kCacheLineBytes) Helper {
    std::atomic<Loop*> mailbox{nullptr};
    std::atomic<bool> asleep{true};
    bool started = false;
    std::chrono::steady_clock::time_point next_attempt;
    std::mutex mutex;
    std::condition_variable posted;
  };

  /// Whether a core is left for this helper beside the threads that drive solves.
  [[nodiscard]] bool is_spare(int index) const {
    return index + std::max(busy_.load(), 1) <= std::ssize(helpers_);
  }

  void wake(int index) {
    Helper& helper = helpers_[index];
    const std::scoped_lock lock(helper.mutex);
    helper.posted.notify_one();
    if (helper.started || std::chrono::steady_clock::now() < helper.next_attempt) return;
    helper.started = start(index);
    helper.next_attempt = std::chrono::steady_clock::now() + kRetryTime;
  }

  /// False if there is no thread to be had now, or no memory for one: the caller does its work.
  bool start(int index) noexcept {
    bool is_admitted = false;
    try {
      admit_computing_thread();
      is_admitted = true;
      start_thread("eigenkit-helper", Need::Optional, [this, index] { serve(index); });
      return true;
    } catch (const std::exception&) {
      if (is_admitted) dismiss_computing_thread();
      return false;
    }
  }

  Loop* await_post(int index) {
    Helper& helper = helpers_[index];
    const auto bedtime = std::chrono::steady_clock::now() + kAwakeTime;
    do {
      for (int spin = 0; spin < 64; ++spin) {
        if (Loop* loop = helper.mailbox) return loop;
        relax();
      }
    } while (is_spare(index) && std::chrono::steady_clock::now() < bedtime);
    std::unique_lock lock(helper.mutex);
    helper.asleep = true;
    if (helper.mailbox == nullptr) helper.posted.wait(lock);
    helper.asleep = false;
    return helper.mailbox;
  }

  [[noreturn]] void serve(int index) {
    Helper& helper = helpers_[index];
    helper.asleep = false;
    for (;;) {
      Loop* loop = await_post(index);
      if (loop == nullptr || !helper.mailbox.compare_exchange_strong(loop, &opened_)) continue;
      const int slot = loop->take_slot();
      while (is_spare(index)) {
        const Index task = loop->take_task();
        if (task >= loop->count) break;
        loop->run(task, slot);
      }
      loop->slots &= ~(std::uint64_t{1} << slot);
      helper.mailbox = nullptr;
      --loop->helpers;  // The caller may return, and the loop vanish, from here on.
    }
  }

  std::vector<Helper> helpers_ = std::vector<Helper>(pool_size() - 1);
  std::atomic<int> busy_{0};
  Loop opened_;  // Stands in the mailbox of a helper that is at work.
};

int configured_size() {
  const char* setting = std::getenv("EIGENKIT_THREADS");  // NOLINT(concurrency-mt-unsafe)
  if (setting == nullptr || *setting == '\0') return std::min(available_cores(), kMaxThreads);
  char* end = nullptr;
  const long size = std::strtol(setting, &end, 10);
  if (*end == '\0' && 1 <= size && size <= kMaxThreads) return static_cast<int>(size);
  throw Error(ErrorCode::InvalidArgument, "EIGENKIT_THREADS must be an integer from 1 to " +
                                              std::to_string(kMaxThreads) + "; got " + setting);
}

}  // namespace

int pool_size() {
  static const int size = configured_size();
  return size;
}

BusyThread::BusyThread() {
  Pool& pool = Pool::instance();
  admit_computing_thread();
  pool.add_busy(1);
}

// NOLINTNEXTLINE(*-exception-escape): the constructor has made the pool.
BusyThread::~BusyThread() {
  Pool::instance().add_busy(-1);
  dismiss_computing_thread();
}

IdleThread::IdleThread() { Pool::instance().add_busy(-1); }

// NOLINTNEXTLINE(*-exception-escape): the constructor has made the pool.
IdleThread::~IdleThread() { Pool::instance().add_busy(1); }

void Backoff::wait() {
  constexpr int kSpins = 2000;
  constexpr int kYields = 2000;
  if (rounds_ >= kSpins + kYields) {
    std::this_thread::sleep_for(50us);
  } else if (rounds_++ < kSpins) {
    relax();
  } else {
    std::this_thread::yield();
  }
}

void Team::share(Index count, const void* body, Invoke invoke) const {
  Pool& pool = Pool::instance();
  Loop loop{.count = count, .body = body, .invoke = invoke};
  for (Index task = 0; task < count; task = loop.take_task()) {
    // Posting before every task picks up helpers that another solve has let go of meanwhile.
    pool.post(loop, static_cast<int>(std::min<Index>(size_ - 1, count - task - 1)));
    loop.run(task, 0);
  }
  pool.take_back(loop);
  for (Backoff backoff; loop.helpers > 0;) backoff.wait();
  if (loop.failed) std::rethrow_exception(loop.failure);
}

}  // namespace eigenkit
