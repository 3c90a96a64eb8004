#include "dense/definite.hpp"

#include "dense/cholesky.hpp"
#include "dense/generalized.hpp"
#include "dense/jacobi.hpp"
#include "dense/permutation.hpp"
#include "dense/scaling.hpp"
#include "dense/stripes.hpp"

namespace eigenkit {
namespace {

/// Rows of a column of L in one task.
constexpr Index kRowsInUpdate = 512;

/// The pivot at which `a` fails the test of `definite_margin`, if it does.
template <Scalar T>
std::optional<Index> find_doubtful_pivot(const Context& context, const TiledMatrix<T>& a) {
  const Index n = a.order();
  const auto lowered = copy_block<Widened<T>>(context, a, all_lines(n)).tiles;
  for (Index i = 0; i < n; ++i) {
    const Index place = i % lowered.tile_size();
    lowered.strip(i / lowered.tile_size())(place, place) *= 1 - definite_margin(n);
  }
  return factor_cholesky(context, lowered);
}

/// Overwrites `l` with L, where A = L Lᴴ, and returns the order of its rows: that of the pivots,
/// from the last to the first. A pivot is what is largest relative to its entry of `masses`.
template <Scalar T, Scalar W>
Lines factor_with_pivots(const Context& context, const Subproblem<T>& block,
                         const std::vector<Real<T>>& masses, MatrixView<W> l) {
  const Index n = l.rows;
  const TiledMatrix<T>& a = block.a.tiles;
  const std::vector<Real<T>> diagonal = real_diagonal(a);
  std::vector<double> left(diagonal.begin(), diagonal.end());
  const auto size = [&](Index i) {
    return std::sqrt(std::max(left[i], 0.0)) / std::sqrt(static_cast<double>(masses[i]));
  };
  Lines rows = all_lines(n);
  const Buffer<W> pivot_row(n);
  set_zero(l);
  for (Index k = 0; k < n; ++k) {
    context.monitor.advance(static_cast<double>(k), static_cast<double>(n));
    const Index last = n - 1 - k;
    const Index best =
        std::ranges::max_element(rows.begin(), rows.begin() + last + 1, {}, size) - rows.begin();
    std::swap(rows[best], rows[last]);
    for (Index j = 0; j < k; ++j) {
      std::swap(l(best, j), l(last, j));
      pivot_row.data()[j] = conjugate(l(last, j));
    }
    // Column k is that of A, less what the earlier columns account for.
    for (Index i = 0; i <= last; ++i)
      l(i, k) = static_cast<W>(hermitian_entry(a, rows[i], rows[last]));
    context.team.for_each(ceil_div(last + 1, kRowsInUpdate), [&](Index task, int /*slot*/) {
      const Range range{task * kRowsInUpdate, std::min((task + 1) * kRowsInUpdate, last + 1)};
      context.kernels<W>().subtract_combination(l.row_range(range).leading(k), pivot_row.data(),
                                                &l(range.begin, k));
    });
    if (!(std::real(l(last, k)) > 0)) refuse_indefinite("a", block.rows[rows[last]]);
    const double pivot = std::sqrt(std::real(l(last, k)));
    l(last, k) = pivot;
    for (Index i = 0; i < last; ++i) left[rows[i]] -= squared_magnitude(l(i, k) /= pivot);
  }
  return rows;
}

/// l ← U⁻ᴴ l, where UᴴU is B with its `rows` in this order. Returns U. The stiff rows are last, so
/// they are added to no others.
template <Scalar T, Scalar W>
TiledMatrix<W> divide_by_factor(const Context& context, const Subproblem<T>& block,
                                const TiledMatrix<T>& b, const Lines& rows, MatrixView<W> l) {
  TiledMatrix<W> u = copy_block<W>(context, b, rows).tiles;
  if (const auto pivot = factor_cholesky(context, u)) block.refuse_b(rows[*pivot]);
  for_each_stripe(context, l, kStripStep, [&](MatrixView<W> stripe, const auto& advance) {
    advance(0);
    solve_stripe(context, u, 0, Op::None, stripe.leading(l.rows));
  });
  if (!std::isfinite(largest_part(context.kernels<W>(), l))) refuse_reduced_overflow();
  return u;
}

}  // namespace

void refuse_indefinite(const std::string& name, Index pivot) {
  throw Error(ErrorCode::NotPositiveDefinite,
              describe_failed_pivot(name, pivot) +
                  "; accuracy: 'relative' is only for positive definite matrices, so leave it out");
}

template <Scalar T>
Eigensystem<T> solve_definite(const Context& context, Subproblem<T> block, bool wants_vectors) {
  using R = Real<T>;
  using W = Widened<T>;
  Monitor& monitor = context.monitor;
  const Index n = block.a.tiles.order();
  const std::vector<R> masses = block.b ? real_diagonal(block.b->tiles) : std::vector<R>(n, 1);

  const auto x = share(Buffer<W>(n, n));
  const Lines rows = monitor.phase("cholesky", [&] {
    if (const auto pivot = block.b ? find_doubtful_pivot(context, block.b->tiles) : std::nullopt)
      block.refuse_b(*pivot);
    if (const auto pivot = find_doubtful_pivot(context, block.a.tiles))
      refuse_indefinite("a", block.rows[*pivot]);
    return factor_with_pivots(context, block, masses, x->view());
  });
  std::shared_ptr<const TiledMatrix<W>> u;
  if (block.b) {
    u = monitor.phase("generalized-to-standard", [&] {
      return share(divide_by_factor(context, block, block.b->tiles, rows, x->view()));
    });
  }

  const std::vector<double> roots = rotate_to_orthogonal(context, x->view());
  Eigensystem<T> system{std::vector<R>(n)};
  std::transform(roots.rbegin(), roots.rend(), system.values.begin(),
                 [](double root) { return static_cast<R>(root * root); });
  if (n == 1) system.values[0] = real_diagonal(block.a.tiles)[0] / masses[0];  // Rounded once.
  if (!wants_vectors) return system;
  system.form_vectors = [x, u, rows, n](const Context& later, const Chosen& chosen,
                                        MatrixView<T> z) {
    if (u) {
      const Range columns{n - chosen.selected.end, n - chosen.selected.begin};
      later.monitor.phase("standard-to-generalized", [&] {
        restore_generalized(later, *u, x->view().columns(columns), kStripStep);
      });
    }
    for (Index j = 0; j < z.cols; ++j) spread(x->column(n - 1 - chosen[j]), rows, n, z.column(j));
  };
  return system;
}

#define INSTANTIATE(T) template Eigensystem<T> solve_definite(const Context&, Subproblem<T>, bool);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
