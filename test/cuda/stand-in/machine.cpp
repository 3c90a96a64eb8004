#include "machine.hpp"

#include <cstdio>
#include <cstdlib>
#include <utility>

namespace stand_in {

Thread& this_thread() {
  thread_local Thread thread;
  return thread;
}

Machine& machine() {
  static auto* const instance = new Machine;  // Finalizers may call in while the process ends.
  return *instance;
}

cudaError_t Machine::availability() const {
  // A driver serves every runtime of its own major version or an older one.
  constexpr int kMajor = 1000;
  if (settings.driver / kMajor < CUDART_VERSION / kMajor) return cudaErrorInsufficientDriver;
  return settings.devices == 0 ? cudaErrorNoDevice : cudaSuccess;
}

void Machine::require_alive(const char* name) {
  [[maybe_unused]] static const int kStatus = std::atexit([] {
    const std::lock_guard lock(machine().mutex);
    machine().is_torn_down_ = true;
  });
  if (!is_torn_down_) return;
  std::ignore = std::fprintf(stderr, "%s was called after the teardown of CUDA\n", name);
  std::_Exit(EXIT_FAILURE);
}

void* Machine::new_id() {
  constexpr std::uintptr_t kSpacing = 16;  // The first few values name CUDA's own streams.
  void* id = reinterpret_cast<void*>(ids_ += kSpacing);
  track(id);
  return id;
}

cudaStream_t Machine::create_stream() {
  void* id = new_id();
  streams_[id].device = this_thread().device;
  return static_cast<cudaStream_t>(id);
}

void Machine::destroy_stream(cudaStream_t id) {
  synchronize(stream(id));
  streams_.erase(id);
  record.live.erase(id);
}

Stream& Machine::stream(cudaStream_t id) {
  require(id != nullptr, "the default stream keeps no order with a non-blocking one");
  require(streams_.contains(id), "the stream does not exist");
  return streams_[id];
}

void Machine::synchronize(Stream& stream) {
  if (stream.pending.empty()) return;
  record.devices.insert(stream.device);
  memory.while_open(stream.device, std::exchange(stream.addresses, {}), [&] {
    for (const Work& work : std::exchange(stream.pending, {})) work();
  });
}

void Machine::synchronize_device(int device) {
  for (auto& [id, stream] : streams_) {
    if (stream.device == device) synchronize(stream);
  }
}

void* Machine::create_handle(Kind kind) {
  void* id = new_id();
  handles_[id] = {.kind = kind, .device = this_thread().device};
  return id;
}

void Machine::destroy_handle(const void* id, Kind kind) {
  handle(id, kind);
  handles_.erase(id);
  record.live.erase(id);
}

Handle& Machine::handle(const void* id, Kind kind) {
  require(handles_.contains(id) && handles_[id].kind == kind, "the handle does not exist");
  require(kind == Kind::Parameters || handles_[id].device == this_thread().device,
          "the handle belongs to another device than the current one");
  return handles_[id];
}

void Machine::set_stream(const void* id, Kind kind, cudaStream_t stream_id) {
  Handle& owner = handle(id, kind);
  require(stream(stream_id).device == owner.device, "the stream belongs to another device");
  owner.stream = stream_id;
}

}  // namespace stand_in
