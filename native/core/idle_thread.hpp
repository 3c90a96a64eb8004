#pragma once

namespace eigenkit {

/// Undoes the calling thread's `BusyThread` while it lives, so that a helper may have the core.
class IdleThread {
 public:
  IdleThread();
  ~IdleThread();
  IdleThread(const IdleThread&) = delete;
  IdleThread& operator=(const IdleThread&) = delete;
};

}  // namespace eigenkit
