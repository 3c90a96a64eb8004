// On two ranks: every transfer of a `Communicator`, of more bytes than an `int` counts.
#include <cstdio>

#include "mpi/communicator.hpp"

using namespace eigenkit;

namespace {

constexpr Index kCount = (Index{1} << 28) + 1000;
/// Only entries this far apart are set and checked. The last is among them.
constexpr Index kStep = 4093;

template <class Visit>
void for_each_sample(const Visit& visit) {
  for (Index i = kCount - 1; i >= 0; i -= kStep) visit(i);
}

void run(const mpi::Communicator& ranks) {
  const Buffer<double> memory(kCount);
  set_zero(memory.view());
  const std::span x(memory.data(), kCount);
  const auto bytes = std::as_writable_bytes(x);
  const auto entry = [](int rank, Index i) { return static_cast<double>((rank + 1) * i); };
  const auto check = [&](const char* name, const auto& transfer, const auto& wanted) {
    for_each_sample([&](Index i) { x[i] = entry(ranks.rank(), i); });
    transfer();
    Index wrong = 0;
    for_each_sample([&](Index i) { wrong += x[i] != wanted(i); });
    const double most = ranks.maximum(static_cast<double>(wrong));
    if (ranks.rank() == 0) std::printf("%s: %g wrong\n", name, most);
  };

  check(
      "sum", [&] { ranks.sum(memory.view()); }, [&](Index i) { return entry(0, i) + entry(1, i); });
  check(
      "broadcast", [&] { ranks.broadcast(memory.view(), 1); },
      [&](Index i) { return entry(1, i); });
  const std::vector<Index> starts{0, 3 * kStep, kCount};
  check(
      "share", [&] { ranks.share(x.data(), starts); },
      [&](Index i) { return entry(i < starts[1] ? 0 : 1, i); });
  const auto send = [&] {
    if (ranks.rank() == 1) return ranks.exchange({}, 0, bytes, 0);
    std::vector<MPI_Request> requests;
    ranks.begin_send(bytes, 1, requests);
    MPI_Waitall(mpi::narrow(std::ssize(requests)), requests.data(), MPI_STATUSES_IGNORE);
  };
  check("send", send, [&](Index i) { return entry(0, i); });
}

}  // namespace

int main() {
  MPI_Init(nullptr, nullptr);
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &handle);
  run(mpi::Communicator(handle));
  MPI_Finalize();
}
