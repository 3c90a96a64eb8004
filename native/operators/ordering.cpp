#include "operators/ordering.hpp"

#include <numeric>
#include <utility>

namespace eigenkit {
namespace {

constexpr Index kRowsPerCheckpoint = 64;

using Patterns = std::span<const SparsePattern* const>;

template <class Body>
void for_each_neighbour(Patterns patterns, Index i, const Body& body) {
  for (const SparsePattern* pattern : patterns) {
    for (Index k = pattern->row(i).begin; k < pattern->row(i).end; ++k) body(pattern->column(k));
  }
}

Ordering measure(Patterns patterns, std::vector<Index> position) {
  const Index n = std::ssize(position);
  Ordering ordering{std::move(position), 0, std::vector<Index>(n)};
  for (Index i = 0; i < n; ++i) {
    Index last = ordering.position[i];
    for_each_neighbour(patterns, i, [&](Index j) { last = std::max(last, ordering.position[j]); });
    ordering.reach[ordering.position[i]] = last + 1;
    ordering.band_width = std::max(ordering.band_width, last - ordering.position[i]);
  }
  for (Index j = 1; j < n; ++j)
    ordering.reach[j] = std::max(ordering.reach[j], ordering.reach[j - 1]);
  return ordering;
}

/// Breadth-first searches that take the neighbours of a row in order of rising degree.
class Search {
 public:
  Search(const Monitor& monitor, Patterns patterns)
      : monitor_(monitor), patterns_(patterns), is_seen_(patterns.front()->rows) {}

  [[nodiscard]] bool has_seen(Index i) const { return is_seen_[i] != 0; }
  [[nodiscard]] const std::vector<Index>& order() const { return order_; }

  /// Appends the component of `root`, searched from a row at its rim: a search ends far from where
  /// it began, so each starts from the end of the last (after George and Liu, 1979).
  void add_component(Index root) {
    constexpr int kTrials = 2;
    const Index first = std::ssize(order_);
    for (int trial = 0; trial < kTrials; ++trial) {
      spread_from(root, false);
      root = order_.back();
      for (Index k = first; k < std::ssize(order_); ++k) is_seen_[order_[k]] = 0;
      order_.resize(first);
    }
    spread_from(root, true);
  }

 private:
  void spread_from(Index root, bool is_by_degree) {
    const auto visit = [&](Index i) {
      if (std::exchange(is_seen_[i], 1) == 0) order_.push_back(i);
    };
    const auto degree = [&](Index i) { return patterns_.front()->row(i).size(); };
    Index next = std::ssize(order_);
    for (visit(root); next < std::ssize(order_); ++next) {
      if (next % kRowsPerCheckpoint == 0) monitor_.checkpoint();
      const Index known = std::ssize(order_);
      for_each_neighbour(patterns_, order_[next], visit);
      if (is_by_degree) std::ranges::sort(order_.begin() + known, order_.end(), {}, degree);
    }
  }

  const Monitor& monitor_;
  Patterns patterns_;
  std::vector<std::uint8_t> is_seen_;
  std::vector<Index> order_;
};

}  // namespace

Ordering full_ordering(Index order) {
  Ordering ordering{std::vector<Index>(order), order - 1, std::vector<Index>(order, order)};
  std::iota(ordering.position.begin(), ordering.position.end(), 0);
  return ordering;
}

Ordering narrow_ordering(const Monitor& monitor, Patterns patterns) {
  const Index n = patterns.front()->rows;
  Ordering given = measure(patterns, full_ordering(n).position);

  Search search(monitor, patterns);
  for (Index i = 0; i < n; ++i) {
    while (!search.has_seen(i)) search.add_component(i);
  }
  std::vector<Index> position(n);
  for (Index k = 0; k < n; ++k) position[search.order()[k]] = n - 1 - k;
  Ordering reversed = measure(patterns, std::move(position));
  return reversed.band_width < given.band_width ? std::move(reversed) : std::move(given);
}

}  // namespace eigenkit
