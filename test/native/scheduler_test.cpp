#include "core/scheduler.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <deque>
#include <iostream>
#include <latch>
#include <thread>
#include <vector>

#include "core/monitor.hpp"
#include "core/team.hpp"

namespace eigenkit {
namespace {

enum class Length : std::uint8_t { Long, Short };

/// Passes checkpoints, as a solve does, until it is interrupted.
class HeldJob : public BackgroundJob {
 public:
  explicit HeldJob(Length length = Length::Long) : length_(length) {}

  void run() noexcept override {
    ++runs;
    started.count_down();
    for (Backoff backoff; !is_released_; backoff.wait()) monitor_.checkpoint();
    ++ends;
  }
  void interrupt() noexcept override { is_released_ = true; }
  [[nodiscard]] bool is_short() const override { return length_ == Length::Short; }
  [[nodiscard]] bool is_parked() const override { return false; }

  void start() {
    submit_job(*this);
    started.wait();
  }

  void finish() {
    interrupt();
    await_job(*this);
  }

  std::latch started{1};
  // Not atomic, so that ThreadSanitizer sees whether the scheduler orders them.
  int runs = 0;
  int ends = 0;

 private:
  Length length_;
  Monitor monitor_;
  std::atomic<bool> is_released_{false};
};

/// Every place for a long job is taken.
class FullScheduler : public ::testing::Test {
 protected:
  void SetUp() override {
    for (HeldJob& job : running) job.start();
  }
  void TearDown() override {
    for (HeldJob& job : running) job.finish();
  }

  std::vector<HeldJob> running = std::vector<HeldJob>(pool_size());
};

TEST_F(FullScheduler, StartsLongJobsInTheOrderOfTheirComing) {
  HeldJob first;
  HeldJob second;
  submit_job(first);
  submit_job(second);
  running.front().finish();
  first.started.wait();
  EXPECT_FALSE(withdraw_job(first));
  EXPECT_TRUE(withdraw_job(second));
  first.finish();
  EXPECT_EQ(first.ends, 1);
  EXPECT_EQ(second.runs, 0);
}

TEST_F(FullScheduler, LetsOneShortJobPass) {
  HeldJob waiting;
  HeldJob first(Length::Short);
  HeldJob second(Length::Short);
  submit_job(waiting);
  first.start();
  submit_job(second);
  EXPECT_FALSE(second.started.try_wait());
  first.finish();
  second.started.wait();
  second.finish();
  EXPECT_TRUE(withdraw_job(waiting));
}

/// Has used up its allowance by its first checkpoint.
class OverdueJob final : public HeldJob {
 public:
  [[nodiscard]] Seconds allowance() const override { return Seconds::zero(); }
};

/// Waits, as for a blocked thread, before it works.
class AbsentJob final : public HeldJob {
 public:
  void run() noexcept override {
    {
      const Absence absence;
      answered.wait();
    }
    HeldJob::run();
  }

  std::latch answered{1};
};

TEST(Scheduler, LetsAJobPassAnyNumberOfOverdueOnes) {
  std::vector<OverdueJob> overdue(pool_size() + 5);
  for (HeldJob& job : overdue) submit_job(job);
  HeldJob last;
  last.start();
  last.finish();
  EXPECT_EQ(last.ends, 1);
  for (HeldJob& job : overdue) {
    job.finish();
    EXPECT_EQ(job.ends, 1);
  }
}

TEST(Scheduler, LendsOutThePlacesOfAbsentJobs) {
  std::vector<AbsentJob> absent(pool_size() + 5);
  for (HeldJob& job : absent) submit_job(job);
  HeldJob last;
  last.start();
  for (AbsentJob& job : absent) job.answered.count_down();
  for (HeldJob& job : absent) job.started.wait();
  last.finish();
  EXPECT_EQ(last.ends, 1);
  for (HeldJob& job : absent) {
    job.finish();
    EXPECT_EQ(job.ends, 1);
  }
}

TEST(Scheduler, RunsEachJobOnceUnlessItIsWithdrawn) {
  const auto submit_many = [] {
    std::deque<HeldJob> jobs;
    for (int i = 0; i < 300; ++i) {
      jobs.emplace_back(i % 3 == 0 ? Length::Short : Length::Long).interrupt();
      submit_job(jobs.back());
    }
    for (; !jobs.empty(); jobs.pop_back()) {
      const bool is_withdrawn = jobs.size() % 2 == 0 && withdraw_job(jobs.back());
      if (!is_withdrawn) jobs.back().started.wait();
      await_job(jobs.back());
      EXPECT_EQ(jobs.back().ends, is_withdrawn ? 0 : 1);
    }
  };
  const std::jthread first(submit_many);
  const std::jthread second(submit_many);
  submit_many();
}

TEST(SchedulerDeathTest, ExitStopsAJobBeforeAnyHandlerRuns) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");  // A new process, which has no scheduler yet.
  const auto exit_during_a_job = [] {
    static HeldJob job;
    job.start();
    // Handlers run in reverse, so this is the first, like that of a library which a job has loaded.
    const int status = std::atexit([] { std::cerr << "ended " << job.ends; });
    std::exit(status);  // NOLINT(concurrency-mt-unsafe)
  };
  EXPECT_EXIT(exit_during_a_job(), ::testing::ExitedWithCode(0), "ended 1");
}

}  // namespace
}  // namespace eigenkit
