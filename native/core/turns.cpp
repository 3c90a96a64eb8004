#include "core/turns.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>

#include "core/team.hpp"

namespace eigenkit {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

/// Long enough for most short solves, and for a change of threads to cost nothing beside it.
constexpr auto kTurn = 2ms;
/// Those at work may all be far from a checkpoint. When the line has not moved for this long, one
/// more thread works until one of them gets there.
constexpr auto kPatience = 50ms;

/// Whether more threads take turns than there are cores. It is all that most checkpoints look at.
std::atomic<bool> is_crowded{false};

/// Empty in a thread that takes no turns.
thread_local std::optional<Clock::time_point> turn_start;

class Line {
 public:
  /// Never destroyed: threads may stand in it as the process ends.
  static Line& instance() {
    static Line& line = *new Line;
    return line;
  }

  void arrive() {
    std::unique_lock lock(mutex_);
    is_crowded = ++present_ > pool_size();
    await_turn(lock);
  }

  void leave() {
    const std::scoped_lock lock(mutex_);
    is_crowded = --present_ > pool_size();
    end_turn();
    call_waiters();
  }

  void offer() {
    std::unique_lock lock(mutex_);
    end_turn();
    await_turn(lock);
  }

 private:
  /// It lies on its thread's stack, so that joining the line cannot fail.
  struct Waiter {
    Waiter* next = nullptr;
    bool is_called = false;
    std::condition_variable called;
  };

  void end_turn() {
    --working_;
    const bool has_stalled = turn_start && Clock::now() - *turn_start >= kPatience;
    stand_ins_ = is_crowded ? std::max(0, stand_ins_ - int{has_stalled}) : 0;
    turn_start.reset();
  }

  void call_waiters() {
    for (; first_ != nullptr && working_ < pool_size() + stand_ins_; first_ = first_->next) {
      ++working_;
      first_->is_called = true;
      first_->called.notify_one();
      last_move_ = Clock::now();
    }
  }

  void await_turn(std::unique_lock<std::mutex>& lock) {
    Waiter self;
    Waiter** end = &first_;
    while (*end != nullptr) end = &(*end)->next;
    *end = &self;
    call_waiters();
    while (!self.called.wait_for(lock, kPatience, [&] { return self.is_called; })) {
      if (Clock::now() - last_move_ < kPatience) continue;
      ++stand_ins_;
      call_waiters();
    }
    turn_start = Clock::now();
  }

  std::mutex mutex_;
  Waiter* first_ = nullptr;
  int present_ = 0;
  int working_ = 0;
  /// How many may work beyond the cores, for threads that have stalled.
  int stand_ins_ = 0;
  Clock::time_point last_move_;
};

}  // namespace

TurnTaker::TurnTaker() { Line::instance().arrive(); }

// NOLINTNEXTLINE(*-exception-escape): the constructor has made the line.
TurnTaker::~TurnTaker() { Line::instance().leave(); }

SkippedTurns::SkippedTurns() : took_turns_(turn_start.has_value()) {
  if (took_turns_) Line::instance().leave();
}

// NOLINTNEXTLINE(*-exception-escape): a `TurnTaker` has made the line.
SkippedTurns::~SkippedTurns() {
  if (took_turns_) Line::instance().arrive();
}

void offer_turn() {
  if (is_crowded.load(std::memory_order_relaxed) && turn_start &&
      Clock::now() - *turn_start >= kTurn)
    Line::instance().offer();
}

}  // namespace eigenkit
