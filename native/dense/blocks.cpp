#include "dense/blocks.hpp"

#include "dense/permutation.hpp"
#include "dense/plan.hpp"
#include "dense/scaling.hpp"

namespace eigenkit {
namespace {

/// Disjoint sets of indices, each named by its least.
class Components {
 public:
  explicit Components(Index size) : parents_(all_lines(size)), count_(size) {}

  [[nodiscard]] Index count() const { return count_; }

  Index find(Index i) {
    while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
    return i;
  }

  void join(Index i, Index j) {
    const auto [low, high] = std::minmax({find(i), find(j)});
    parents_[high] = low;
    count_ -= low != high ? 1 : 0;
  }

  std::vector<Lines> list() {
    std::vector<Lines> sets;
    std::vector<Index> places(parents_.size());
    for (Index i = 0; i < std::ssize(parents_); ++i) {
      if (find(i) == i) {
        places[i] = std::ssize(sets);
        sets.emplace_back();
      }
      sets[places[find(i)]].push_back(i);
    }
    return sets;
  }

 private:
  std::vector<Index> parents_;
  Index count_;
};

/// Dropping `coupling` from between the diagonal entries x and y, with |x| ≥ |y|, turns their
/// vectors by less than ε, and moves the value near y by coupling² / x, which is less than ε y. If
/// x and y are alike, that is LAPACK's test. If x is a penalty, it frees the row far sooner.
template <RealScalar R>
bool is_negligible(R coupling, R x, R y) {
  constexpr R kRounding = kEpsilon<R> / 2;
  const auto [small, large] = std::minmax({std::abs(x), std::abs(y)});
  if (coupling > kRounding * large) return false;
  return coupling <= std::sqrt(kRounding) * std::sqrt(large) * std::sqrt(small);
}

/// Joins i and j wherever `couples(i, j, entry)`, which is asked only of entries other than zero.
template <Scalar T, class Couples>
void join_coupled(Components& components, const TiledMatrix<T>& a, const Couples& couples) {
  for (Index tile = 0; tile < a.tiles(); ++tile) {
    const MatrixView<T> strip = a.strip(tile);
    const Index corner = a.span(tile).begin;
    const auto visit = [&](Index i, Index j) {
      if (strip(i, j) != T{} && couples(corner + i, corner + j, strip(i, j)))
        components.join(corner + i, corner + j);
    };
    for (Index j = 1; j < strip.cols && components.count() > 1; ++j) visit(0, j);
    for (Index j = 2; j < strip.cols && components.count() > 1; ++j) {
      for (Index i = 1; i < std::min(j, strip.rows); ++i) visit(i, j);
    }
  }
}

}  // namespace

template <Scalar T>
std::vector<Lines> find_blocks(const TiledMatrix<T>& a) {
  const std::vector<Real<T>> diagonal = real_diagonal(a);
  Components components(a.order());
  join_coupled(components, a, [&](Index i, Index j, T entry) {
    const Real<T> size = std::abs(std::real(entry)) + std::abs(std::imag(entry));
    return !is_negligible(size, diagonal[i], diagonal[j]);
  });
  return components.list();
}

template <RealScalar R>
std::vector<Lines> find_blocks(const Tridiagonal<R>& t) {
  std::vector<Lines> blocks;
  for (Index i = 0; i < t.order(); ++i) {
    if (i == 0 || is_negligible(std::abs(t.off_diagonal[i - 1]), t.diagonal[i - 1], t.diagonal[i]))
      blocks.emplace_back();
    blocks.back().push_back(i);
  }
  return blocks;
}

template <Scalar T>
std::vector<Lines> find_blocks(const TiledMatrix<T>& a, const TiledMatrix<T>& b) {
  Components components(a.order());
  for (const TiledMatrix<T>* matrix : {&a, &b})
    join_coupled(components, *matrix, [](Index, Index, T) { return true; });
  return components.list();
}

template <Scalar T>
std::vector<Rectangle> find_rectangles(ConstMatrixView<T> a) {
  Components components(a.rows + a.cols);  // The rows, then the columns.
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) {
      if (a(i, j) != T{}) components.join(i, a.rows + j);
    }
    const Index unseen_columns = a.cols - (j + 1);
    if (components.count() == 1 + unseen_columns) return {};
  }
  std::vector<Rectangle> blocks;
  Index filled = 0;
  for (const Lines& lines : components.list()) {
    const auto split = std::ranges::lower_bound(lines, a.rows);
    blocks.push_back({{lines.begin(), split}, {split, lines.end()}});
    for (Index& column : blocks.back().columns) column -= a.rows;
    filled += lines.size() > 1 ? 1 : 0;
  }
  if (filled <= 1) blocks.clear();
  return blocks;
}

template <Scalar To, Scalar T>
LoadedMatrix<To> copy_block(const Context& context, const TiledMatrix<T>& a, const Lines& rows,
                            Structure structure) {
  const Index order = std::ssize(rows);
  LoadedMatrix<To> block{TiledMatrix<To>(order, std::min(a.tile_size(), order))};
  for (Index tile = 0; tile < block.tiles.tiles(); ++tile) {
    context.monitor.checkpoint();
    const MatrixView<To> strip = block.tiles.strip(tile);
    const Index* const from = &rows[block.tiles.span(tile).begin];
    for (Index j = 0; j < strip.cols; ++j) {
      for (Index i = 0; i < strip.rows; ++i) {
        const bool is_read = i <= j || structure == Structure::Hermitian;
        strip(i, j) = is_read ? static_cast<To>(hermitian_entry(a, from[i], from[j])) : To{};
      }
    }
    block.largest = std::max(block.largest, largest_part(context.kernels<To>(), strip));
  }
  return block;
}

void for_each_block(const Context& context, const std::vector<Index>& orders,
                    const std::function<void(const Context&, Index)>& work) {
  const auto team_of = [&](Index block) {
    return Team(threads_for_order(orders[block], context.team.size()));
  };
  const Index largest = std::ranges::max_element(orders) - orders.begin();
  work(context.with_team(team_of(largest)), largest);
  if (orders.size() == 1) return;
  context.monitor.phase("blocks", [&] {
    Monitor monitor(&context.monitor);
    for (Index block = 0; block < std::ssize(orders); ++block) {
      context.monitor.advance(static_cast<double>(block), static_cast<double>(orders.size()));
      if (block != largest)
        work({context.kernel_set, team_of(block), monitor, context.device}, block);
    }
  });
}

#define INSTANTIATE(T)                                                                        \
  template std::vector<Lines> find_blocks(const TiledMatrix<T>&);                             \
  template std::vector<Lines> find_blocks(const TiledMatrix<T>&, const TiledMatrix<T>&);      \
  template std::vector<Rectangle> find_rectangles<T>(ConstMatrixView<T>);                     \
  template LoadedMatrix<T> copy_block<T>(const Context&, const TiledMatrix<T>&, const Lines&, \
                                         Structure);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
#define INSTANTIATE_REAL(R) template std::vector<Lines> find_blocks(const Tridiagonal<R>&);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE_REAL)
template LoadedMatrix<double> copy_block<double>(const Context&, const TiledMatrix<float>&,
                                                 const Lines&, Structure);
template LoadedMatrix<std::complex<double>> copy_block<std::complex<double>>(
    const Context&, const TiledMatrix<std::complex<float>>&, const Lines&, Structure);

}  // namespace eigenkit
