#include "core/headroom.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "core/control_groups.hpp"
#include "core/error.hpp"

namespace eigenkit {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double kMebibyte = 1 << 20;
/// For V8's heap, and for small allocations.
constexpr double kMargin = 48 * kMebibyte;
/// OpenBLAS maps a packing buffer for each thread that is inside it, and touches a part of it.
constexpr double kPackingBytes = 32 * kMebibyte;
constexpr double kTouchedPackingBytes = 2 * kMebibyte;
/// glibc reserves addresses, which only `ulimit -v` counts, in arenas of this size.
constexpr double kArenaBytes = 64 * kMebibyte;

/// Smaller blocks are left to the margin.
constexpr std::size_t kCheckedBytes = std::size_t{1} << 16;
/// Smaller blocks are touched about as soon as they are allocated.
constexpr std::size_t kListedBytes = std::size_t{1} << 20;
/// A survey reads several files, so it stands this long, or until a quarter of its room is claimed.
constexpr std::chrono::milliseconds kSurveyLife{100};

std::atomic<int> computing_threads{0};

std::size_t page_bytes() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

[[noreturn]] void refuse(double missing, double limit, const char* setter) {
  const auto megabytes = [](double bytes) {
    return std::to_string(std::llround(std::ceil(bytes / 1e6))) + " MB";
  };
  throw Error(ErrorCode::OutOfMemory, "there is no memory to go on: the process would need " +
                                          megabytes(missing) + " more than the " +
                                          megabytes(limit) + " that " + setter +
                                          " allows; solve fewer or smaller problems at once");
}

/// In bytes. All zero on a system that does not tell.
struct Usage {
  double addresses = 0;
  double writable = 0;
  double resident = 0;
};

Usage read_usage() {
  std::array<double, 6> pages{};  // All, resident, of files, of code, unused, and of data.
  std::ifstream file("/proc/self/statm");
  for (double& count : pages) file >> count;
  const auto page = static_cast<double>(page_bytes());
  return {pages[0] * page, pages[5] * page, (pages[1] - pages[2]) * page};
}

struct MappingLimits {
  double addresses;
  double writable;
};

const MappingLimits& mapping_limits() {
  const auto read = [](auto resource) {
    rlimit limit{};
    const bool is_set = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return is_set && limit.rlim_cur > 0 ? static_cast<double>(limit.rlim_cur) : kUnlimited;
  };
  static const MappingLimits limits{read(RLIMIT_AS), read(RLIMIT_DATA)};
  return limits;
}

double all_bytes(std::uintptr_t begin, std::uintptr_t end) {
  return static_cast<double>(end - begin);
}

/// The bytes of the pages from `begin` to `end` that are not in memory. What is not mapped has
/// none.
double untouched_bytes([[maybe_unused]] std::uintptr_t begin, [[maybe_unused]] std::uintptr_t end) {
  std::size_t total = 0;
#ifdef __linux__
  const std::size_t page = page_bytes();
  std::array<unsigned char, 4096> states{};
  for (std::uintptr_t at = begin - begin % page; at + page <= end; at += states.size() * page) {
    const std::span part(states.data(), std::min(states.size(), (end - at) / page));
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the address is only asked about.
    if (mincore(reinterpret_cast<void*>(at), part.size() * page, part.data()) != 0) break;
    total += page * std::ranges::count_if(part, [](unsigned char state) { return state % 2 == 0; });
  }
#endif
  return static_cast<double>(total);
}

/// Sets what the kernel has handed out, and what it will once the claimed blocks are touched,
/// against the limits of the machine and the container.
class Ledger {
 public:
  /// Never destroyed: threads may free memory as the process ends.
  static Ledger& instance() {
    static Ledger& ledger = *new Ledger;
    return ledger;
  }

  [[nodiscard]] double limit() const { return limit_; }

  void claim(const void* block, std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    const auto listed =
        bytes >= kListedBytes ? blocks_.insert(span_of(block, bytes)) : blocks_.end();
    credit_ -= static_cast<double>(bytes);
    if (credit_ >= 0 && Clock::now() < expiry_) return;
    try {
      survey();
    } catch (...) {
      if (listed != blocks_.end()) blocks_.erase(listed);
      throw;
    }
  }

  void release(const void* block, std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    blocks_.extract(span_of(block, bytes));
  }

  /// Whether `factor` times the claimed blocks would fit in what is left, and in `most`.
  [[nodiscard]] bool has_room_for(double factor, double most) {
    const std::scoped_lock lock(mutex_);
    return factor * claimed(all_bytes) < std::min(room(), most);
  }

 private:
  using Span = std::pair<std::uintptr_t, std::uintptr_t>;

  static Span span_of(const void* block, std::size_t bytes) {
    const auto begin = reinterpret_cast<std::uintptr_t>(block);
    return {begin, begin + bytes};
  }

  Ledger() {
    for (const ControlGroup& group : control_groups("memory")) {
      const double limit = group.memory_limit();
      if (limit < physical_) groups_.emplace_back(group, limit);
      limit_ = std::min(limit_, limit);
    }
  }

  /// Sums `measure` over the claimed addresses. A block that JavaScript owns may be released long
  /// after it is freed, and so overlap another.
  template <class Measure>
  [[nodiscard]] double claimed(const Measure& measure) const {
    double total = 0;
    std::uintptr_t covered = 0;
    for (const auto& [begin, end] : blocks_) {
      if (end > covered) total += measure(std::max(begin, covered), end);
      covered = std::max(covered, end);
    }
    return total;
  }

  [[nodiscard]] double room() const {
    const double own = read_usage().resident;
    double room = physical_ - own;
    for (const auto& [group, limit] : groups_)
      room = std::min(room, limit - std::max(own, group.memory_in_use()));
    return room - kMargin - computing_threads * kTouchedPackingBytes;
  }

  void survey() {
    double left = room() - claimed(all_bytes);
    // That counts touched pages twice, which matters only near the limit. Solves go on touching
    // meanwhile, so in this order no page is missed.
    if (left < limit_ / 4) {
      const double untouched = claimed(untouched_bytes);
      left = room() - untouched;
    }
    credit_ = left / 4;
    expiry_ = Clock::now() + kSurveyLife;
    if (left < 0) refuse(-left, limit_, groups_.empty() ? "the machine" : "its container");
  }

  const double physical_ =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(page_bytes());
  double limit_ = physical_;
  std::vector<std::pair<ControlGroup, double>> groups_;

  std::mutex mutex_;
  std::multiset<Span> blocks_;
  double credit_ = 0;
  Clock::time_point expiry_;
};

void check_mappings(double more) {
  if (mapping_limit() == kUnlimited) return;
  const MappingLimits& limits = mapping_limits();
  const Usage usage = read_usage();
  const int threads = computing_threads;
  const double needed = more + kMargin + threads * kPackingBytes;
  if (const double over = usage.writable + needed - limits.writable; over > 0)
    refuse(over, limits.writable, "ulimit -d");
  const double arena = threads > 0 ? kArenaBytes : 0;
  if (const double over = usage.addresses + needed + arena - limits.addresses; over > 0)
    refuse(over, limits.addresses, "ulimit -v");
}

}  // namespace

double mapping_limit() { return std::min(mapping_limits().addresses, mapping_limits().writable); }

double resident_limit() { return Ledger::instance().limit(); }

void require_address_space(std::size_t bytes) {
  if (bytes >= kListedBytes) check_mappings(static_cast<double>(bytes));
}

void require_headroom() { claim_memory(nullptr, kCheckedBytes); }

bool is_memory_ample() noexcept try {
  constexpr double kGrowth = 8;
  const Usage usage = read_usage();
  const MappingLimits& limits = mapping_limits();
  return Ledger::instance().has_room_for(
      kGrowth, std::min(limits.addresses - usage.addresses, limits.writable - usage.writable));
} catch (const std::exception&) {
  return false;
}

void claim_memory(const void* block, std::size_t bytes) {
  if (bytes < kCheckedBytes) return;
  check_mappings(0);
  Ledger::instance().claim(block, bytes);
}

// NOLINTNEXTLINE(*-exception-escape): the claim has made the ledger.
void release_memory(const void* block, std::size_t bytes) noexcept {
  if (bytes >= kListedBytes) Ledger::instance().release(block, bytes);
}

void admit_computing_thread() {
  ++computing_threads;
  try {
    check_mappings(0);
  } catch (...) {
    --computing_threads;
    throw;
  }
}

void dismiss_computing_thread() noexcept { --computing_threads; }

}  // namespace eigenkit
