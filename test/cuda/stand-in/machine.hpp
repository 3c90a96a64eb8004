// The imagined machine behind every CUDA call: its devices, what lives on them, what the tests have
// arranged to go wrong, and a record of what happened.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "memory.hpp"
#include "rules.hpp"

namespace stand_in {

struct Settings {
  /// As cudaDriverGetVersion gives it: 0 without a driver.
  int driver = CUDART_VERSION;
  int devices = 2;
  /// Ten times the compute capability.
  int capability = 86;
  std::size_t memory = std::size_t{8} << 30;
  /// Beyond this, syevd refuses to size its workspace.
  int largest_order = 25000;
  /// The index in `Record::calls` of a call that fails.
  std::int64_t failing_call = -1;
  /// The index in `Record::infos` of a routine that leaves `info` and no result.
  std::int64_t failing_info = -1;
  int info = 0;
};

struct Record {
  std::vector<std::string> calls;
  /// The calls that report through an `info`.
  std::vector<std::string> infos;
  std::vector<std::string> violations;
  /// What has been created and not yet destroyed, with the call that made it.
  std::map<const void*, std::string> live;
  /// The devices that have done work.
  std::set<int> devices;
  std::size_t uploaded = 0;
  std::size_t downloaded = 0;
};

using Work = std::function<void()>;

/// Work waits here until something synchronizes, which is as late as CUDA may do it.
struct Stream {
  int device = 0;
  std::vector<Work> pending;
  /// The pointers that the pending work was given.
  std::set<const void*> addresses;
};

enum class Kind : std::uint8_t { Blas, Solver, Parameters };

struct Handle {
  Kind kind = Kind::Blas;
  int device = 0;
  cudaStream_t stream = nullptr;
  bool has_device_scalars = false;
};

/// What the runtime keeps for each host thread.
struct Thread {
  int device = 0;
  cudaError_t last_error = cudaSuccess;
};

Thread& this_thread();

class Machine {
 public:
  std::mutex mutex;
  Settings settings;
  Record record;
  Memory memory;

  /// Why no call can use a device, if so.
  [[nodiscard]] cudaError_t availability() const;

  /// Precedes every call. As CUDA does, the first arranges a teardown for when the process exits. A
  /// call after that ends the process, since nobody is left to read the record.
  void require_alive(const char* name);

  cudaStream_t create_stream();
  void destroy_stream(cudaStream_t id);
  Stream& stream(cudaStream_t id);
  void synchronize(Stream& stream);
  void synchronize_device(int device);

  void* create_handle(Kind kind);
  void destroy_handle(const void* id, Kind kind);
  /// A live handle, which belongs to the current device.
  Handle& handle(const void* id, Kind kind);
  void set_stream(const void* id, Kind kind, cudaStream_t stream);

  /// Notes that the running call has made `resource`.
  void track(const void* resource) { record.live[resource] = record.calls.back(); }

 private:
  /// An opaque pointer that has not been given out before.
  void* new_id();

  std::map<const void*, Stream> streams_;
  std::map<const void*, Handle> handles_;
  std::uintptr_t ids_ = 0;
  bool is_torn_down_ = false;
};

Machine& machine();

/// What a call does if it is the one to fail. A release still takes effect, since a caller could do
/// nothing about it; so does a wait, since a device that has failed does no work afterwards.
enum class IfFailing : std::uint8_t { Skip, Proceed };

/// Runs the body of the call `name` under the machine's lock, and records it.
template <class Status, class Body>
Status call(const char* name, Status failure, IfFailing if_failing, Body body) {
  Machine& m = machine();
  const std::lock_guard lock(m.mutex);
  m.require_alive(name);
  const bool is_failing = std::ssize(m.record.calls) == m.settings.failing_call;
  m.record.calls.emplace_back(name);
  if (is_failing && if_failing == IfFailing::Skip) return failure;
  try {
    const Status status = body(m);
    return is_failing ? failure : status;
  } catch (const Violation& violation) {
    m.record.violations.push_back(std::string(name) + ": " + violation.what());
    return failure;
  }
}

}  // namespace stand_in
