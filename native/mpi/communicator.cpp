#include "mpi/communicator.hpp"

#include "core/error.hpp"
#include "mpi/traffic.hpp"

namespace eigenkit::mpi {

int narrow(Index size) {
  if (size <= std::numeric_limits<int>::max()) return static_cast<int>(size);
  throw Error(ErrorCode::TooLarge,
              "a size of " + std::to_string(size) +
                  " is beyond the 32 bits of MPI and ScaLAPACK; use more ranks");
}

namespace {

/// Removes from `items` as many of the first as one message holds.
template <class Item>
std::span<Item> take_message(std::span<Item>& items) {
  const auto piece = items.first(std::min(items.size(), kMostBytesAtOnce / sizeof(Item)));
  items = items.subspan(piece.size());
  return piece;
}

/// Calls `send(piece)` on consecutive pieces of `items`, each small enough for one message.
template <class Item, class Send>
void in_messages(std::span<Item> items, const Send& send) {
  while (!items.empty()) send(take_message(items));
}

template <class Number>
void reduce(std::span<Number> x, MPI_Op op, MPI_Comm handle) {
  in_messages(x, [&](std::span<Number> piece) {
    count_message(piece.size_bytes());
    MPI_Allreduce(MPI_IN_PLACE, piece.data(), narrow(std::ssize(piece)),
                  std::same_as<Number, float> ? MPI_FLOAT : MPI_DOUBLE, op, handle);
  });
}

}  // namespace

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

Communicator::~Communicator() { MPI_Comm_free(&handle_); }

MPI_Comm Communicator::split(int color, int key) const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(handle_, color, key, &part);
  return part;
}

template <Scalar T>
void Communicator::sum(MatrixView<T> a) const {
  const Index count = a.rows * a.cols;
  if (size_ == 1 || count == 0) return;
  if (a.stride != a.rows && a.cols > 1) {
    const Buffer<T> packed(a.rows, a.cols);
    copy(a, packed.view());
    sum(packed.view());
    return copy(packed.view(), a);
  }
  reduce(std::span(parts_of(a.data), count * kParts<T>), MPI_SUM, handle_);
}

void Communicator::maximize(std::span<double> x) const {
  if (size_ > 1) reduce(x, MPI_MAX, handle_);
}

double Communicator::maximum(double x) const {
  maximize({&x, 1});
  return x;
}

void Communicator::broadcast(std::span<std::byte> bytes, int root) const {
  if (size_ == 1) return;
  in_messages(bytes, [&](std::span<std::byte> piece) {
    count_message(rank_ == root ? 0 : piece.size());
    MPI_Bcast(piece.data(), narrow(std::ssize(piece)), MPI_BYTE, root, handle_);
  });
}

void Communicator::share(void* items, std::span<const Index> starts, Index item_bytes) const {
  if (size_ == 1 || starts.back() == 0) return;
  if (starts.back() * item_bytes > kMostBytesAtOnce) {
    for (int rank = 0; rank < size_; ++rank) {
      auto* const first = static_cast<std::byte*>(items) + starts[rank] * item_bytes;
      broadcast(std::span(first, (starts[rank + 1] - starts[rank]) * item_bytes), rank);
    }
    return;
  }
  std::vector<int> offsets(size_);
  std::vector<int> counts(size_);
  for (int rank = 0; rank < size_; ++rank) {
    offsets[rank] = narrow(starts[rank] * item_bytes);
    counts[rank] = narrow(starts[rank + 1] * item_bytes) - offsets[rank];
  }
  count_message(starts.back() * item_bytes - counts[rank_]);
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, items, counts.data(), offsets.data(), MPI_BYTE,
                 handle_);
}

void Communicator::gather(void* items, Index item_bytes) const {
  if (size_ == 1) return;
  count_message((size_ - 1) * item_bytes);
  MPI_Allgather(MPI_IN_PLACE, 0, MPI_BYTE, items, narrow(item_bytes), MPI_BYTE, handle_);
}

std::vector<std::string> Communicator::gather_texts(const std::string& own) const {
  std::vector<Index> starts{0};
  for (const Index length : gather(std::ssize(own))) starts.push_back(starts.back() + length);
  std::string joined(starts.back(), ' ');
  joined.replace(starts[rank_], own.size(), own);
  share(joined.data(), starts);
  std::vector<std::string> texts(size_);
  for (int rank = 0; rank < size_; ++rank)
    texts[rank] = joined.substr(starts[rank], starts[rank + 1] - starts[rank]);
  return texts;
}

void Communicator::exchange(std::span<const std::byte> sent, int to, std::span<std::byte> received,
                            int from) const {
  while (!sent.empty() || !received.empty()) {
    const auto out = take_message(sent);
    const auto in = take_message(received);
    if (!in.empty()) count_message(in.size());
    MPI_Sendrecv(out.data(), narrow(std::ssize(out)), MPI_BYTE, out.empty() ? MPI_PROC_NULL : to, 0,
                 in.data(), narrow(std::ssize(in)), MPI_BYTE, in.empty() ? MPI_PROC_NULL : from, 0,
                 handle_, MPI_STATUS_IGNORE);
  }
}

void Communicator::begin_send(std::span<const std::byte> sent, int to,
                              std::vector<MPI_Request>& requests) const {
  in_messages(sent, [&](std::span<const std::byte> piece) {
    MPI_Isend(piece.data(), narrow(std::ssize(piece)), MPI_BYTE, to, 0, handle_,
              &requests.emplace_back());
  });
}

#define INSTANTIATE(T) template void Communicator::sum(MatrixView<T>) const;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit::mpi
