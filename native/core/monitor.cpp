#include "core/monitor.hpp"

#include <algorithm>
#include <string_view>

#include "core/error.hpp"
#include "core/scheduler.hpp"
#include "core/turns.hpp"

namespace eigenkit {

/// Often enough for a progress bar, and too seldom to cost anything.
constexpr std::chrono::milliseconds kReportInterval{50};

void Monitor::checkpoint() const {
  if (is_cancelled()) throw Error(ErrorCode::Aborted, "the solve was stopped");
  offer_place();
  offer_turn();
}

void Monitor::advance(double done, double total) {
  if (listener_ && std::this_thread::get_id() == driver_ &&
      Clock::now() - last_report_ >= kReportInterval && done > reported_fraction_ * total &&
      done < total) {
    report(done / total);
  }
  checkpoint();
}

void Monitor::record(const char* name, Clock::duration time) {
  begin(name);
  phase_start_ -= time;
  end();
}

void Monitor::begin(const char* name) {
  checkpoint();
  driver_ = std::this_thread::get_id();
  phase_ = name;
  report(0);
  phase_start_ = Clock::now();
}

void Monitor::end() {
  const double seconds = std::chrono::duration<double>(Clock::now() - phase_start_).count();
  const auto earlier = std::find_if(times_.begin(), times_.end(), [&](const PhaseTime& time) {
    return std::string_view(time.name) == phase_;
  });
  if (earlier == times_.end()) {
    times_.push_back({phase_, seconds});
  } else {
    earlier->seconds += seconds;
  }
  report(1);
}

void Monitor::report(double fraction) {
  if (!listener_) return;
  listener_(phase_, fraction);
  reported_fraction_ = fraction;
  last_report_ = Clock::now();
  checkpoint();
}

}  // namespace eigenkit
