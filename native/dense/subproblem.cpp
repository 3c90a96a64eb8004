#include "dense/subproblem.hpp"

#include "dense/block_eigensystem.hpp"
#include "dense/cholesky.hpp"
#include "dense/permutation.hpp"
#include "dense/scaling.hpp"
#include "dense/triangular.hpp"

namespace eigenkit {
namespace {

/// Whether the caller sees the factor of B, whose rows must then keep their order and scale.
template <Scalar T>
bool shares_factor(const HermitianProblem<T>& problem) {
  return problem.is_b_inverse_factor || problem.inverse_factor;
}

/// U⁻ᴴ A U⁻¹ spreads each row of A over all the later ones. So the rows with a penalty go last,
/// where they stay, and split off. They are those above a gap of 1/ε in the sizes of the
/// `diagonal`.
template <RealScalar R>
void put_penalties_last(Lines& rows, const std::vector<R>& diagonal) {
  std::vector<R> sizes;
  for (const Index i : rows) {
    if (diagonal[i] != 0) sizes.push_back(std::abs(diagonal[i]));
  }
  std::ranges::sort(sizes);
  const auto gap = std::ranges::adjacent_find(sizes, [](R x, R y) { return x < kEpsilon<R> * y; });
  if (gap == sizes.end()) return;
  std::ranges::stable_sort(rows, {},
                           [&](Index i) { return std::max(std::abs(diagonal[i]), *gap); });
}

template <Scalar T>
std::vector<Lines> blocks_of(const HermitianProblem<T>& problem) {
  if (!problem.b) return find_blocks(problem.a.tiles);
  std::vector<Lines> blocks = find_blocks(problem.a.tiles, problem.b->tiles);
  if (shares_factor(problem)) return blocks;
  const std::vector<Real<T>> diagonal = real_diagonal(problem.a.tiles);
  for (Lines& rows : blocks) put_penalties_last(rows, diagonal);
  return blocks;
}

/// Takes `problem` by value, to free it.
template <Scalar T>
std::vector<Subproblem<T>> take_apart(const Context& context, HermitianProblem<T> problem,
                                      const std::vector<Lines>& blocks) {
  const bool is_factor = problem.is_b_inverse_factor;
  if (problem.b && is_factor) require_regular(problem.b->tiles, "b");
  std::vector<Subproblem<T>> parts;
  parts.reserve(blocks.size());
  for (const Lines& rows : blocks) {
    parts.push_back({{.a = copy_block<T>(context, problem.a.tiles, rows),
                      .is_b_inverse_factor = is_factor,
                      .band_width = problem.band_width},
                     rows});
    if (!problem.b) continue;
    parts.back().b = copy_block<T>(context, problem.b->tiles, rows,
                                   is_factor ? Structure::UpperTriangular : Structure::Hermitian);
  }
  return parts;
}

/// Also writes the block's U⁻¹ to its rows and columns of `whole`.
template <Scalar T>
Eigensystem<T> solve_with_factor(const Context& context, Subproblem<T> block,
                                 const BlockSolver<T>& solve, MatrixView<T> whole) {
  const Lines rows = block.rows;
  const auto factor = Buffer<T>::zeros(std::ssize(rows), std::ssize(rows));
  block.inverse_factor = factor.view();
  Eigensystem<T> system = solve(context, std::move(block));
  for (Index j = 0; j < std::ssize(rows); ++j)
    spread(factor.column(j), rows, whole.rows, whole.column(rows[j]));
  return system;
}

/// Calls `body(i, j, entry)` for each entry that is stored.
template <Scalar T, class Body>
void for_each_stored(const Context& context, const TiledMatrix<T>& a, const Body& body) {
  for (Index tile = 0; tile < a.tiles(); ++tile) {
    context.monitor.checkpoint();
    const MatrixView<T> strip = a.strip(tile);
    const Index corner = a.span(tile).begin;
    for (Index j = 0; j < strip.cols; ++j) {
      for (Index i = 0; i < strip.rows; ++i) body(corner + i, corner + j, strip(i, j));
    }
  }
}

/// Divides entry (i, j) by 2 to the power of `exponents` i and j, and all by a further power that
/// brings the largest near one. Returns the exponent of that.
template <Scalar T>
int divide_lines(const Context& context, LoadedMatrix<T>& a, const std::vector<int>& exponents) {
  if (a.largest == 0) return 0;
  int top = std::numeric_limits<int>::min();
  for_each_stored(context, a.tiles, [&](Index i, Index j, T entry) {
    if (entry != T{})
      top = std::max(top, scale_exponent(largest_part(entry)) - exponents[i] - exponents[j]);
  });
  top += top % 2 != 0 ? 1 : 0;
  a.largest = 0;
  for_each_stored(context, a.tiles, [&](Index i, Index j, T& entry) {
    entry = times_power_of_two(entry, -top - exponents[i] - exponents[j]);
    a.largest = std::max(a.largest, largest_part(entry));
  });
  return top;
}

}  // namespace

template <Scalar T>
void Subproblem<T>::refuse_b(Index pivot) const {
  throw Error(ErrorCode::NotPositiveDefinite,
              describe_failed_pivot("b", rows[pivot]) + kIndefiniteAdvice);
}

template <Scalar T>
Eigensystem<T> solve_by_blocks(const Context& context, HermitianProblem<T> problem,
                               const BlockSolver<T>& solve) {
  std::vector<Lines> blocks = context.monitor.phase("scale", [&] { return blocks_of(problem); });
  return solve_by_blocks(context, std::move(problem), std::move(blocks), solve);
}

template <Scalar T>
Eigensystem<T> solve_by_blocks(const Context& context, HermitianProblem<T> problem,
                               std::vector<Lines> blocks, const BlockSolver<T>& solve) {
  if (blocks.size() == 1 && std::ranges::is_sorted(blocks[0]))
    return solve(context, {std::move(problem), std::move(blocks[0])});

  const std::optional<MatrixView<T>> factor = problem.inverse_factor;
  std::vector<Subproblem<T>> parts = context.monitor.phase(
      "blocks", [&] { return take_apart(context, std::move(problem), blocks); });
  return join_blocks<T>(context, std::move(blocks), [&](const Context& inner, Index k) {
    return factor ? solve_with_factor(inner, std::move(parts[k]), solve, *factor)
                  : solve(inner, std::move(parts[k]));
  });
}

template <RealScalar R>
Eigensystem<R> solve_by_blocks(const Context& context, Tridiagonal<R> t,
                               const TridiagonalSolver<R>& solve) {
  const std::vector<Lines> blocks = find_blocks(t);
  if (blocks.size() == 1) return solve(context, std::move(t));
  return join_blocks<R>(context, blocks, [&](const Context& inner, Index k) {
    Tridiagonal<R> part(std::ssize(blocks[k]));
    part.least_scale = t.least_scale;
    std::copy_n(&t.diagonal[blocks[k][0]], part.order(), part.diagonal.begin());
    std::copy_n(&t.off_diagonal[blocks[k][0]], part.order() - 1, part.off_diagonal.begin());
    return solve(inner, std::move(part));
  });
}

template <Scalar T>
Eigensystem<T> solve_balanced(const Context& context, Subproblem<T> block,
                              const BlockSolver<T>& solve) {
  // A narrower diagonal leaves three quarters of the type's range to the eigenvalues.
  constexpr int kWidestUnbalanced = std::numeric_limits<Real<T>>::max_exponent / 4;
  if (!block.b || shares_factor(block)) return solve(context, std::move(block));
  const std::vector<Real<T>> masses = real_diagonal(block.b->tiles);
  const auto [least, most] = std::ranges::minmax(masses);
  if (least <= 0 || scale_exponent(most) - scale_exponent(least) <= kWidestUnbalanced)
    return solve(context, std::move(block));

  std::vector<int> exponents(masses.size());
  std::ranges::transform(masses, exponents.begin(), [](auto x) { return scale_exponent(x) / 2; });
  const int of_a = divide_lines(context, block.a, exponents);
  const int of_b = divide_lines(context, *block.b, exponents);
  Eigensystem<T> system = solve(context, std::move(block));
  system.scale_values(of_a - of_b);
  system.then([exponents, of_b](const Context& later, MatrixView<T> z) {
    for (Index j = 0; j < z.cols; ++j) {
      later.monitor.checkpoint();
      for (Index i = 0; i < z.rows; ++i)
        z(i, j) = times_power_of_two(z(i, j), -exponents[i] - of_b / 2);
    }
  });
  return system;
}

#define INSTANTIATE(T)                                                                             \
  template struct Subproblem<T>;                                                                   \
  template Eigensystem<T> solve_by_blocks(const Context&, HermitianProblem<T>,                     \
                                          const BlockSolver<T>&);                                  \
  template Eigensystem<T> solve_by_blocks(const Context&, HermitianProblem<T>, std::vector<Lines>, \
                                          const BlockSolver<T>&);                                  \
  template Eigensystem<T> solve_balanced(const Context&, Subproblem<T>, const BlockSolver<T>&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)
#define INSTANTIATE_REAL(R)                                               \
  template Eigensystem<R> solve_by_blocks(const Context&, Tridiagonal<R>, \
                                          const TridiagonalSolver<R>&);
EIGENKIT_FOR_EACH_REAL(INSTANTIATE_REAL)

}  // namespace eigenkit
