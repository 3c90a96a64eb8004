#include "operators/ordering.hpp"

#include <numeric>

namespace eigenkit {
namespace {

using Patterns = std::span<const SparsePattern* const>;

template <class Body>
void for_each_neighbour(Patterns patterns, Index i, const Body& body) {
  for (const SparsePattern* pattern : patterns) {
    for (Index k = pattern->row(i).begin; k < pattern->row(i).end; ++k) body(pattern->column(k));
  }
}

Index band_width(Patterns patterns, const std::vector<Index>& position) {
  Index width = 0;
  for (Index i = 0; i < std::ssize(position); ++i) {
    for_each_neighbour(patterns, i, [&](Index j) {
      width = std::max(width, std::abs(position[i] - position[j]));
    });
  }
  return width;
}

/// Breadth-first searches that take the neighbours of a row in order of rising degree.
class Search {
 public:
  Search(const Monitor& monitor, Patterns patterns)
      : monitor_(monitor), patterns_(patterns), is_seen_(patterns.front()->rows) {}

  [[nodiscard]] bool has_seen(Index i) const { return is_seen_[i]; }
  [[nodiscard]] const std::vector<Index>& order() const { return order_; }

  /// Appends the component of `root`, searched from a row at its rim: a search ends far from where
  /// it began, so each starts from the end of the last (after George and Liu, 1979).
  void add_component(Index root) {
    constexpr int kTrials = 2;
    const Index first = std::ssize(order_);
    for (int trial = 0; trial < kTrials; ++trial) {
      spread_from(root);
      root = order_.back();
      for (Index k = first; k < std::ssize(order_); ++k) is_seen_[order_[k]] = false;
      order_.resize(first);
    }
    spread_from(root);
  }

 private:
  void spread_from(Index root) {
    const auto visit = [&](Index i) {
      if (!is_seen_[i]) order_.push_back(i);
      is_seen_[i] = true;
    };
    const auto degree = [&](Index i) { return patterns_.front()->row(i).size(); };
    Index next = std::ssize(order_);
    for (visit(root); next < std::ssize(order_); ++next) {
      monitor_.checkpoint();
      const Index known = std::ssize(order_);
      for_each_neighbour(patterns_, order_[next], visit);
      std::ranges::sort(order_.begin() + known, order_.end(), {}, degree);
    }
  }

  const Monitor& monitor_;
  Patterns patterns_;
  std::vector<bool> is_seen_;
  std::vector<Index> order_;
};

}  // namespace

Ordering full_ordering(Index order) {
  Ordering ordering{std::vector<Index>(order), order - 1};
  std::iota(ordering.position.begin(), ordering.position.end(), 0);
  return ordering;
}

Ordering narrow_ordering(const Monitor& monitor, Patterns patterns) {
  const Index n = patterns.front()->rows;
  Ordering given = full_ordering(n);
  given.band_width = band_width(patterns, given.position);

  Search search(monitor, patterns);
  for (Index i = 0; i < n; ++i) {
    while (!search.has_seen(i)) search.add_component(i);
  }
  Ordering reversed{std::vector<Index>(n)};
  for (Index k = 0; k < n; ++k) reversed.position[search.order()[k]] = n - 1 - k;
  reversed.band_width = band_width(patterns, reversed.position);
  return reversed.band_width < given.band_width ? std::move(reversed) : std::move(given);
}

}  // namespace eigenkit
