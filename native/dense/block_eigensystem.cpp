#include "dense/block_eigensystem.hpp"

#include "dense/permutation.hpp"

namespace eigenkit {
namespace {

template <Scalar T>
struct BlockSystems {
  std::vector<Lines> rows;
  std::vector<Eigensystem<T>> systems;
  /// The block of each of the ascending values.
  std::vector<Index> owners{};

  [[nodiscard]] std::vector<Index> orders() const {
    std::vector<Index> sizes(rows.size());
    std::ranges::transform(rows, sizes.begin(), std::ranges::ssize);
    return sizes;
  }

  /// What `chosen` takes of each block, whose values keep their order in the whole spectrum.
  [[nodiscard]] std::vector<Chosen> divide(const Chosen& chosen) const {
    std::vector<Chosen> shares(rows.size());
    for (Index j = 0; j < chosen.selected.end; ++j) {
      Chosen& own = shares[owners[j]];
      ++own.selected.end;
      if (j < chosen.selected.begin) ++own.selected.begin;
      if (j < chosen.skipped.begin) ++own.skipped.begin;
      if (j < chosen.skipped.end) ++own.skipped.end;
    }
    return shares;
  }

  /// Each block fills the top of a run of columns. Those are then sorted, and spread over the rows.
  void form_vectors(const Context& context, const Chosen& chosen, MatrixView<T> z) const {
    const std::vector<Chosen> shares = divide(chosen);
    const std::vector<Index> sizes = orders();
    const Index longest = std::ranges::max(sizes);
    std::vector<Index> next(rows.size());
    for (std::size_t k = 1; k < rows.size(); ++k) next[k] = next[k - 1] + shares[k - 1].count();
    for_each_block(context, sizes, [&](const Context& inner, Index k) {
      if (shares[k].count() == 0) return;
      systems[k].form_vectors(inner, shares[k], z.block(0, next[k], sizes[k], shares[k].count()));
    });

    context.monitor.phase("blocks", [&] {
      std::vector<Index> sources(z.cols);
      for (Index j = 0; j < z.cols; ++j) sources[j] = next[owners[chosen[j]]]++;
      permute_columns(z.row_range({0, longest}), std::move(sources));
      const Buffer<T> tops(longest, context.team.size());
      context.team.for_each_range(z.cols, kStripStep, [&](Range range, int slot) {
        context.monitor.checkpoint();
        for (Index j = range.begin; j < range.end; ++j) {
          const Lines& own = rows[owners[chosen[j]]];
          std::copy_n(z.column(j), own.size(), tops.column(slot));
          spread(tops.column(slot), own, z.rows, z.column(j));
        }
      });
    });
  }
};

}  // namespace

template <Scalar T>
Eigensystem<T> join_blocks(const Context& context, std::vector<Lines> blocks,
                           const std::function<Eigensystem<T>(const Context&, Index)>& solve) {
  BlockSystems<T> parts{std::move(blocks), {}};
  parts.systems.resize(parts.rows.size());
  for_each_block(context, parts.orders(),
                 [&](const Context& inner, Index k) { parts.systems[k] = solve(inner, k); });

  std::vector<std::pair<Real<T>, Index>> pooled;
  for (Index k = 0; k < std::ssize(parts.systems); ++k) {
    for (const Real<T> value : parts.systems[k].values) pooled.emplace_back(value, k);
  }
  std::ranges::sort(pooled);
  Eigensystem<T> whole;
  for (const auto& [value, owner] : pooled) {
    whole.values.push_back(value);
    parts.owners.push_back(owner);
  }
  if (parts.systems.front().form_vectors)
    whole.form_vectors = std::bind_front(&BlockSystems<T>::form_vectors, share(std::move(parts)));
  return whole;
}

#define INSTANTIATE(T)                    \
  template Eigensystem<T> join_blocks(    \
      const Context&, std::vector<Lines>, \
      const std::function<Eigensystem<T>(const Context&, Index)>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
