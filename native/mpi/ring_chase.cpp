#include "mpi/ring_chase.hpp"

#include <mutex>

namespace eigenkit::mpi {
namespace {

/// A turn moves the whole band once, and holds up the next by a position for each of its sweeps.
constexpr Index kLeastConvoys = 2;

/// The sweeps whose reflectors pass over a stripe while its window is in the first-level cache.
constexpr Index kSweepsInBatch = 192;

/// The columns of the band from `next` on, a block of its width at a time.
template <Scalar T>
struct Stream {
  std::span<std::byte> take() {
    const Index count = std::min(band.width(), band.order() - next);
    const MatrixView<T> columns = band.storage().columns({next, next + count});
    next += count;
    return std::as_writable_bytes(std::span(columns.data, columns.rows * count));
  }

  const BandMatrix<T>& band;
  Index next;
};

}  // namespace

template <Scalar T>
RingChase<T>::RingChase(const Context& context, const Peers& peers, Index order, Index width,
                        std::optional<GroupKernel<T>> kernel)
    : context_(context),
      peers_(peers),
      ranks_(peers.work()),
      order_(order),
      width_(width),
      kernel_(kernel),
      turn_sweeps_(convoy_sweeps(kernel ? kernel->group : 1) *
                   std::max<Index>(kLeastConvoys, context.team.size())) {
  for (Index turn = ranks_.rank(); kernel && turn < turns(); turn += ranks_.size())
    own_.emplace_back(order, width, *kernel, sweeps_of(turn));
}

template <Scalar T>
void RingChase<T>::take_turn(const BandMatrix<T>& band, Index turn) const {
  const Range sweeps = sweeps_of(turn);
  const bool is_alone = ranks_.size() == 1;
  Stream<T> incoming{band, is_alone || turn == 0 ? order_ : sweeps.begin};
  Stream<T> outgoing{band, is_alone || turn + 1 == turns() ? order_ : sweeps.end};
  std::vector<MPI_Request> sends;
  std::mutex mutex;
  const BandRelay relay{.await =
                            [&](Index column) {
                              const std::scoped_lock lock(mutex);
                              while (incoming.next < std::min(column, order_))
                                ranks_.exchange({}, 0, incoming.take(), owner(turn - 1));
                            },
                        .release =
                            [&](Index column) {
                              const std::scoped_lock lock(mutex);
                              while (outgoing.next < order_ && outgoing.next + width_ <= column)
                                ranks_.begin_send(outgoing.take(), owner(turn + 1), sends);
                            }};
  chase_sweeps(context_, band, sweeps, kernel_ ? &own_[turn / ranks_.size()] : nullptr, relay);
  relay.release(order_ + width_);
  MPI_Waitall(narrow(std::ssize(sends)), sends.data(), MPI_STATUSES_IGNORE);
}

template <Scalar T>
Tridiagonal<Real<T>> RingChase<T>::run(const BandMatrix<T>& band) const {
  Tridiagonal<Real<T>> t(order_);
  for (Index turn = ranks_.rank(); turn < turns(); turn += ranks_.size()) {
    take_turn(band, turn);
    read_tridiagonal(band, sweeps_of(turn), t);
  }
  if (ranks_.rank() == owner(std::max<Index>(turns() - 1, 0)))
    read_tridiagonal(band, {order_ - 1, order_}, t);
  ranks_.sum(t.diagonal);
  ranks_.sum(t.off_diagonal);
  return t;
}

template <Scalar T>
void RingChase<T>::apply(const OwnVectors<T>& z) {
  for (Index turn = turns(); kernel_ && turn > 0;) {
    peers_.checkpoint(context_.monitor);
    context_.monitor.advance(std::pow(static_cast<double>(turns() - turn), 2),
                             std::pow(static_cast<double>(turns()), 2));
    std::vector<ChasedReflectors<T>> batch;  // The latest sweeps first.
    while (turn > 0 && std::ssize(batch) * turn_sweeps_ < kSweepsInBatch) {
      if (owner(--turn) == ranks_.rank()) {
        batch.push_back(std::move(own_.back()));
        own_.pop_back();
      } else {
        batch.emplace_back(order_, width_, *kernel_, sweeps_of(turn));
      }
      ranks_.broadcast(batch.back().storage(), owner(turn));
    }
    z.for_each(context_, [&](MatrixView<T> stripe) {
      for (Index position = 0; position < batch.back().positions(); ++position) {
        for (const ChasedReflectors<T>& reflectors : batch) {
          if (position < reflectors.positions()) reflectors.apply_at(position, stripe);
        }
      }
    });
  }
}

#define INSTANTIATE(T) template class RingChase<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit::mpi
