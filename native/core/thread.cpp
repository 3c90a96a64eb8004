#include "core/thread.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <system_error>
#include <thread>

#include "core/error.hpp"
#include "core/headroom.hpp"

namespace eigenkit {

void start_thread([[maybe_unused]] const char* name, Need need, std::function<void()> body) {
  // A thread costs its stack, an arena of glibc's and a buffer of OpenBLAS's. Optional ones are
  // started only while about half of the room stays free.
  constexpr std::size_t kStackBytes = std::size_t{8} << 20;
  constexpr std::size_t kThreadBytes = std::size_t{128} << 20;
  static std::atomic<int> living{0};
  const int spared = need == Need::Urgent ? 1 : std::max(living.load(), 0) + 1;
  require_address_space(need == Need::Essential ? kStackBytes : spared * kThreadBytes);
  try {
    std::thread thread([body = std::move(body)] {
      body();
      --living;
    });
#ifdef __linux__
    pthread_setname_np(thread.native_handle(), name);
#endif
    thread.detach();
    ++living;
  } catch (const std::system_error& error) {
    throw Error(ErrorCode::Unavailable,
                "no thread can be started (" + std::string(error.what()) +
                    "); raise the limit on processes or memory, or use the Sync functions");
  }
}

}  // namespace eigenkit
