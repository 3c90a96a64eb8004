#include "core/team.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>
#include <thread>
#include <vector>

namespace eigenkit {
namespace {

constexpr int kSize = 4;

/// Counts tasks that ran other than once, or that shared a slot.
int faults_of_a_loop(Index count) {
  std::vector<std::atomic<int>> runs(count);
  std::vector<std::atomic<int>> slots(kSize);
  std::atomic<int> faults = 0;
  Team(kSize).for_each(count, [&](Index task, int slot) {
    faults += slots.at(slot)++;
    ++runs[task];
    --slots[slot];
  });
  for (const auto& times : runs) faults += times == 1 ? 0 : 1;
  return faults;
}

TEST(Team, RunsEachTaskOnceWhateverElseIsRunning) {
  std::atomic<int> faults = 0;
  std::vector<std::thread> callers(3);
  for (std::thread& caller : callers) {
    caller = std::thread([&] {
      for (Index loop = 0; loop < 3000; ++loop) faults += faults_of_a_loop(loop % 40);
    });
  }
  for (std::thread& caller : callers) caller.join();
  EXPECT_EQ(faults, 0);
}

TEST(Team, RethrowsWhatATaskThrowsAndStillWorks) {
  const auto fail_late = [](Index task, int /*slot*/) {
    if (task == 700) throw std::range_error("task");
  };
  EXPECT_THROW(Team(kSize).for_each(1000, fail_late), std::range_error);
  EXPECT_EQ(faults_of_a_loop(1000), 0);
}

}  // namespace
}  // namespace eigenkit
