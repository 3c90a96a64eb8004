// MPI on views. An MPI error ends the job, by MPI's default handler, so no call here has a status.
// One thread at a time may use these.
#pragma once

#include <mpi.h>

#include <span>
#include <string>
#include <vector>

#include "core/buffer.hpp"

namespace eigenkit::mpi {

/// MPI counts in `int`, and some libraries count the bytes of a message so too. Anything larger
/// than this goes in pieces.
inline constexpr Index kMostBytesAtOnce = Index{1} << 30;

/// A size as MPI and ScaLAPACK take it. Throws `TooLarge`.
int narrow(Index size);

class Communicator {
 public:
  /// Takes `handle` over.
  explicit Communicator(MPI_Comm handle);
  ~Communicator();
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  [[nodiscard]] MPI_Comm handle() const { return handle_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  /// The ranks of this colour, in the order of their keys.
  [[nodiscard]] MPI_Comm split(int color, int key) const;

  /// Replaces `a` with its sum over the ranks.
  template <Scalar T>
  void sum(MatrixView<T> a) const;
  template <Scalar T>
  void sum(std::vector<T>& x) const {
    sum(packed_view(x.data(), std::ssize(x), 1));
  }
  void maximize(std::span<double> x) const;
  [[nodiscard]] double maximum(double x) const;

  /// `a` has no gaps.
  template <Scalar T>
  void broadcast(MatrixView<T> a, int root) const {
    broadcast(std::as_writable_bytes(std::span(a.data, a.rows * a.cols)), root);
  }

  /// Rank r has the items from `starts[r]` up to `starts[r + 1]`, and gets all the others.
  template <class Item>
  void share(Item* items, std::span<const Index> starts) const {
    share(items, starts, sizeof(Item));
  }

  /// One from each rank.
  template <class Item>
  [[nodiscard]] std::vector<Item> gather(const Item& own) const {
    std::vector<Item> all(size_, own);
    gather(all.data(), sizeof(Item));
    return all;
  }
  [[nodiscard]] std::vector<std::string> gather_texts(const std::string& own) const;

  /// An empty side is left out.
  void exchange(std::span<const std::byte> sent, int to, std::span<std::byte> received,
                int from) const;
  /// To be received by `exchange`. It adds to `requests` what must be waited for.
  void begin_send(std::span<const std::byte> sent, int to,
                  std::vector<MPI_Request>& requests) const;

 private:
  void broadcast(std::span<std::byte> bytes, int root) const;
  void share(void* items, std::span<const Index> starts, Index item_bytes) const;
  void gather(void* items, Index item_bytes) const;

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace eigenkit::mpi
