#include "iterative/krylov.hpp"

namespace eigenkit {
namespace {

/// Of the room beyond the wanted vectors, the part that a restart keeps.
constexpr double kKeptShare = 0.4;
/// The probe tests a point this far from the last wanted value towards the last deflated one.
constexpr double kProbeMargin = 0.1;

/// When to look at the Ritz values. A check costs time, and a late one costs steps.
class CheckSchedule {
 public:
  /// Even values that are far apart take a few more steps than there are of them.
  explicit CheckSchedule(Index wanted) : earliest_(1.5 * static_cast<double>(wanted)) {}

  /// Counts a step. True if a check is due: when the progress so far points to the end, or else at
  /// the spacing that makes the two losses equal.
  bool step(double step_seconds, double check_seconds) {
    total_seconds_ += step_seconds;
    unchecked_seconds_ += step_seconds;
    if (++steps_ < earliest_) return false;
    return (steps_ >= expected_end_ && unchecked_seconds_ >= check_seconds) ||
           unchecked_seconds_ >= std::sqrt(2 * total_seconds_ * check_seconds);
  }

  void note_check(double progress) {
    const double pace = (progress - last_progress_) / (steps_ - last_check_);
    expected_end_ = pace > 0 ? steps_ + kOvershoot * (1 - progress) / pace : kInfinity;
    last_progress_ = progress;
    last_check_ = steps_;
    unchecked_seconds_ = 0;
  }

 private:
  /// The last values to converge are the slowest.
  static constexpr double kOvershoot = 1.4;

  double earliest_;
  double expected_end_ = earliest_;
  double steps_ = 0;
  double last_check_ = 0;
  double last_progress_ = 0;
  double total_seconds_ = 0;
  double unchecked_seconds_ = 0;
};

class Driver : KrylovSettings {
 public:
  Driver(KrylovProcess& process, const KrylovSettings& settings, Monitor& monitor,
         std::vector<double> locked)
      : KrylovSettings(settings),
        process_(process),
        monitor_(monitor),
        locked_(std::move(locked)) {}

  KrylovOutcome run() {
    for (bool is_complete = locked() == process_.dimension(); !is_complete;) {
      const bool is_random = process_.begin(locked());
      const bool is_converged = monitor_.phase("lanczos", [&] { return converge(); });
      const bool is_new = locked() < count || beats(estimates_.front().value, locked_.back());
      const bool is_exact = locked() + size_ == process_.dimension() && taken_ >= contenders();
      const Index deflated = monitor_.phase("lanczos", [&] { return lock(); });
      if (!is_converged) return {std::move(locked_), false, restarts_, process_.norm()};
      is_complete =
          locked() == count && (is_exact || (is_random && !is_new) ||
                                monitor_.phase("verify", [&] { return probe(deflated); }));
    }
    return {std::move(locked_), true, restarts_, process_.norm(), beyond_};
  }

 private:
  [[nodiscard]] Index locked() const { return std::ssize(locked_); }
  [[nodiscard]] double merit(double value) const { return eigenkit::merit(end, value); }
  [[nodiscard]] double allowed(double value) const { return tolerance.at(value, process_.norm()); }
  [[nodiscard]] bool beats(double value, double other) const {
    return merit(value) > merit(other) + allowed(other);
  }
  [[nodiscard]] bool is_trusted(Index j) const {
    return !(std::abs(estimates_[j].value) * trusted_range < std::abs(estimates_.front().value));
  }

  /// How many of the estimates would be among the best `count` if they were locked; at least one.
  [[nodiscard]] Index contenders() const {
    Index k = count - locked();
    while (k < std::min(count, std::ssize(estimates_)) &&
           beats(estimates_[k].value, locked_[count - 1 - k]))
      ++k;
    return std::max<Index>(k, 1);
  }

  /// Counts the leading estimates that may be locked. True if they include all that the round is
  /// for.
  bool take_converged() {
    const auto is_converged = [&](Index j) {
      return estimates_[j].bound <= allowed(estimates_[j].value);
    };
    taken_ = 0;
    while (taken_ < std::ssize(estimates_) && is_trusted(taken_) && is_converged(taken_)) ++taken_;
    return taken_ >= contenders() || !is_trusted(taken_);
  }

  [[nodiscard]] Index usual_kept(Index full, Index wanted) const {
    const auto share = static_cast<Index>(kKeptShare * static_cast<double>(full - wanted));
    return std::min(shifts ? std::max(wanted, full - *shifts) : wanted + share, full - 1);
  }

  /// As many estimates as a restart may keep.
  [[nodiscard]] Index estimated(Index full) const {
    const Index usual = usual_kept(full, std::min(count, full));
    return std::max(least_relative_gap > 0 ? (usual + full + 1) / 2 : usual, count);
  }

  [[nodiscard]] Index kept() const {
    const double last = estimates_[contenders() - 1].value;
    Index k = usual_kept(size_, contenders());
    while (k + 1 < std::ssize(estimates_) &&
           std::abs(estimates_[k].value - last) < least_relative_gap * std::abs(last))
      ++k;
    return k;
  }

  /// The share of its digits that the average contender has.
  [[nodiscard]] double progress() const {
    const double norm = process_.norm();
    double done = 0;
    for (Index j = 0; j < contenders(); ++j) {
      const auto [value, bound] = estimates_[j];
      done += bound <= allowed(value)
                  ? 1
                  : std::max(std::log(bound / norm) / std::log(allowed(value) / norm), 0.0);
    }
    return done / static_cast<double>(contenders());
  }

  /// Runs a round. False if it had to stop short.
  bool converge() {
    const Index room = std::min(basis_size, process_.dimension() - locked());
    const Index least = std::max<Index>(count - locked(), 1);
    Index full = std::min(first_basis_size, room);
    Index steps_at_growth = 0;
    CheckSchedule schedule(least);
    for (size_ = 0, steps_ = 0;;) {
      monitor_.checkpoint();
      process_.extend();
      ++size_;
      ++steps_;
      seconds_ += process_.step_seconds();
      if (!schedule.step(process_.step_seconds(), process_.estimate_seconds()) && size_ < full)
        continue;
      estimates_ = process_.estimate(std::min(size_, estimated(full)));
      if (take_converged()) return true;
      schedule.note_check(progress());
      monitor_.advance(progress(), 1);
      if (size_ == full && 2 * (steps_ - steps_at_growth) > process_.dimension())
        std::tie(full, steps_at_growth) = std::pair(std::min(2 * full, room), steps_);
      if (seconds_ > max_seconds ||
          (size_ == full && (restarts_ >= max_restarts || full <= least))) {
        taken_ = contenders();
        return false;
      }
      if (size_ < full) continue;
      size_ = kept();
      process_.restart(size_);
      ++restarts_;
    }
  }

  /// A value that the round has missed is orthogonal to its whole basis, so the probe may deflate
  /// unconverged Ritz vectors too, which widens its gap. They move that value by Σ r²/gap at most.
  [[nodiscard]] Index deflatable(double boundary) const {
    Index last = taken_;
    double shift = 0;
    for (Index j = taken_; j < std::ssize(estimates_) && is_trusted(j); ++j) {
      const double gap = boundary - merit(estimates_[j].value);
      if (gap <= 0) break;
      shift += std::pow(estimates_[j].bound, 2) / gap;
      if (shift <= kProbeMargin * gap) last = j + 1;
    }
    return last;
  }

  /// Keeps the best `count` of the old and new pairs. Returns how many vectors the probe may
  /// deflate.
  Index lock() {
    const Index before = locked();
    for (Index j = 0; j < taken_; ++j) locked_.push_back(estimates_[j].value);
    const std::vector<Index> order = by_merit(end, locked_);
    locked_ = permuted(locked_, order);
    const auto [next, bound] = estimates_[std::min(taken_, std::ssize(estimates_) - 1)];
    dropped_ = locked() > count ? merit(locked_[count]) : -kInfinity;
    beyond_ = locked() > count ? dropped_ : merit(next) + bound;
    locked_.resize(std::min(count, locked()));
    estimates_.resize(deflatable(merit(locked_.back())));
    process_.extract(std::ssize(estimates_));
    process_.refine(taken_, std::ssize(estimates_));
    process_.reorder(order);
    return before + std::ssize(estimates_);
  }

  bool probe(Index deflated) {
    const double boundary = merit(locked_.back());
    const double gap = std::max(boundary - merit(estimates_.back().value), 0.0);
    const double limit = boundary - kProbeMargin * gap - allowed(boundary);
    const Interval expected{end == End::Largest ? -kInfinity : -limit,
                            end == End::Smallest ? kInfinity : limit};
    beyond_ = std::max(ceiling_beside(limit, boundary), dropped_);
    return process_.is_rest_within(expected, deflated, 2 * steps_ + 20);
  }

  /// The merit that the deflated Ritz vectors and a rest below `limit` cannot pass together.
  [[nodiscard]] double ceiling_beside(double limit, double boundary) const {
    constexpr int kBisections = 20;
    Interval range{limit, boundary};
    for (int turn = 0; turn < kBisections; ++turn) {
      double reached = limit;
      for (const auto [value, bound] : std::span(estimates_).subspan(taken_)) {
        const double gap = range.centre() - merit(value);
        reached += gap > 0 ? bound * bound / gap : kInfinity;
      }
      (reached <= range.centre() ? range.high : range.low) = range.centre();
    }
    return range.high;
  }

  KrylovProcess& process_;
  Monitor& monitor_;
  /// The best first.
  std::vector<double> locked_;
  Index restarts_ = 0;
  double seconds_ = 0;
  /// The merit of the best value that is not kept: as far as is known, and among those once locked.
  double beyond_ = -kInfinity;
  double dropped_ = -kInfinity;
  // Of the current round.
  std::vector<RitzEstimate> estimates_;
  Index taken_ = 0;
  Index size_ = 0;
  Index steps_ = 0;
};

}  // namespace

KrylovOutcome run_krylov(KrylovProcess& process, const KrylovSettings& settings, Monitor& monitor,
                         std::vector<double> locked) {
  return Driver(process, settings, monitor, std::move(locked)).run();
}

}  // namespace eigenkit
