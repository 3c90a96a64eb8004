#include "binding/mpi/job_state.hpp"

#include <cstdlib>

#include "core/scheduler.hpp"
#include "core/team.hpp"
#include "mpi/host.hpp"

namespace eigenkit::binding {
namespace {

template <class Item>
Item find(const std::map<Index, Item>& items, const Field& id, const char* name) {
  const auto found = items.find(id.integer(0, kMaxExtent));
  if (found == items.end()) refuse_field(name, "one that has not been freed");
  return found->second;
}

/// Node prints an uncaught exception after its last event, so the job ends only within `exit`. The
/// latest handler runs first, and nothing before it may wait for a solve that waits for others.
void end_job_at_exit(int status, bool may_call_mpi) {
  static const std::pair kEnding{status, may_call_mpi};
  abandon_jobs();
  std::ignore = std::atexit([] {
    if (kEnding.second) MPI_Abort(MPI_COMM_WORLD, kEnding.first);
    std::_Exit(kEnding.first);
  });
}

}  // namespace

JobState& JobState::instance() {
  static JobState& state = *new JobState;
  return state;
}

JobState::JobState() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED) mpi::abort_job("this MPI lacks MPI_THREAD_SERIALIZED");
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &handle);
  const auto world = peers_[next_id_++] = std::make_shared<mpi::Peers>(handle);

  const mpi::HostShare share = mpi::find_host_share(world->work());
  const char* const setting = std::getenv("EIGENKIT_THREADS");  // NOLINT(concurrency-mt-unsafe)
  int wanted = std::min(share.cores, kMaxThreads);
  world->together([&] { wanted = setting != nullptr && *setting != '\0' ? pool_size() : wanted; });
  threads_ = static_cast<int>(-world->work().maximum(-wanted));
  ranks_on_host_ = share.ranks;
  rank_on_host_ = share.rank;
}

std::unique_lock<std::mutex> JobState::claim() {
  std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) refuse_field("MPI", "left alone while a distributed call runs");
  return lock;
}

std::shared_ptr<const mpi::Peers> JobState::peers(const Field& id) const {
  return find(peers_, id, "the communicator");
}

std::shared_ptr<const mpi::Grid> JobState::grid(const Field& id) const {
  return find(grids_, id, "the grid");
}

Index JobState::split(const Field& id, int color, int key) {
  peers_[next_id_] = std::make_shared<mpi::Peers>(peers(id)->work().split(color, key));
  return next_id_++;
}

Index JobState::add_grid(const Field& id, int row, int col) {
  const auto owner = peers(id);
  grids_[next_id_] = {new mpi::Grid(*owner, row, col),
                      [owner](const mpi::Grid* grid) { delete grid; }};
  return next_id_++;
}

void JobState::free(const Field& id) {
  const auto freed = peers(id);
  std::erase_if(grids_, [&](const auto& entry) { return &entry.second->peers() == freed.get(); });
  std::erase_if(peers_, [&](const auto& entry) { return entry.second == freed; });
}

void JobState::leave(int status) {
  // The lock is kept, since nothing may call MPI after this.
  const bool is_idle = mutex_.try_lock();
  if (status != 0 || !is_idle) return end_job_at_exit(status != 0 ? status : 1, is_idle);
  std::vector<const mpi::Peers*> all;
  all.reserve(peers_.size());
  for (const auto& [id, peers] : peers_) all.push_back(peers.get());
  mpi::Peers::leave(all);
  MPI_Finalize();
}

}  // namespace eigenkit::binding
