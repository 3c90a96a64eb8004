#include "dense/standard.hpp"

#include "dense/band_to_tridiagonal.hpp"
#include "dense/full_to_band.hpp"
#include "dense/full_to_tridiagonal.hpp"
#include "dense/graded.hpp"
#include "dense/scaling.hpp"
#include "dense/tree_vectors.hpp"

namespace eigenkit {
namespace {

/// What the tridiagonal stage must know of the problem.
template <RealScalar R>
struct Origin {
  int exponent;
  R least_scale;
  bool wants_vectors;
};

template <Scalar T>
Eigensystem<T> solve_reduced(const Context& context, Tridiagonal<Real<T>> t,
                             Origin<Real<T>> origin) {
  t.least_scale = origin.least_scale;
  return divide_and_conquer<T>(context, std::move(t), origin.exponent, origin.wants_vectors);
}

template <Scalar T>
void form_from_tree(const Context& context, const MergeTree<Real<T>>& tree, Range wanted,
                    MatrixView<T> z) {
  if constexpr (RealScalar<T>) {
    form_eigenvectors(context, tree, wanted, z);
  } else {
    // The real vectors fill the first half of each column, and are then spread out from the end.
    const MatrixView<Real<T>> real{parts_of(z.data), z.rows, z.cols, 2 * z.stride};
    form_eigenvectors(context, tree, wanted, real);
    context.team.for_each_range(z.cols, 64, [&](Range range, int /*slot*/) {
      for (Index j = range.begin; j < range.end; ++j) {
        for (Index i = z.rows - 1; i >= 0; --i) z(i, j) = T{real(i, j)};
      }
    });
  }
}

/// Has the vectors multiplied by `q`, as the phase `name`.
template <Scalar T>
void then_reflect(Eigensystem<T>& system, const char* name, const Plan& plan,
                  BlockReflectors<T> q) {
  system.then([name, plan, kept = share(std::move(q))](const Context& context, MatrixView<T> z) {
    context.monitor.phase(
        name, [&] { kept->apply(context, z, plan.stripe_width, plan.rows_per_product); });
  });
}

template <Scalar T>
Eigensystem<T> solve_in_one_stage(const Context& context, const Plan& plan, TiledMatrix<T> a,
                                  Origin<Real<T>> origin) {
  auto reduced = context.monitor.phase("full-to-tridiagonal", [&] {
    return reduce_to_tridiagonal(context, std::move(a), plan.held_updates, origin.wants_vectors);
  });
  auto system = solve_reduced<T>(context, std::move(reduced.t), origin);
  if (reduced.q) then_reflect(system, "tridiagonal-to-full", plan, std::move(*reduced.q));
  return system;
}

template <Scalar T>
Eigensystem<T> solve_band(const Context& context, const Plan& plan, BandMatrix<T> band,
                          Origin<Real<T>> origin) {
  std::shared_ptr<ChasedReflectors<T>> chased;
  if (origin.wants_vectors) {
    chased = std::make_shared<ChasedReflectors<T>>(band.order(), band.width(),
                                                   group_kernel<T>(context, plan));
  }
  auto t = context.monitor.phase("band-to-tridiagonal", [&] {
    return chase_to_tridiagonal(context, std::move(band), chased.get());
  });
  auto system = solve_reduced<T>(context, std::move(t), origin);
  system.then([chased, width = plan.stripe_width](const Context& later, MatrixView<T> z) {
    later.monitor.phase("tridiagonal-to-band", [&] { chased->apply(later, z, width); });
  });
  return system;
}

template <Scalar T>
Eigensystem<T> solve_in_two_stages(const Context& context, const Plan& plan, TiledMatrix<T> a,
                                   Origin<Real<T>> origin) {
  auto reduced = context.monitor.phase(
      "full-to-band", [&] { return reduce_to_band(context, std::move(a), plan.panel_scheme); });
  auto system = solve_band(context, plan, std::move(reduced.band), origin);
  then_reflect(system, "band-to-full", plan, std::move(reduced.q));
  return system;
}

}  // namespace

template <Scalar T>
Eigensystem<T> divide_and_conquer(const Context& context, Tridiagonal<Real<T>> t, int exponent,
                                  bool wants_vectors) {
  exponent += scale_to_unit(context, t);
  const auto tree = context.monitor.phase("tridiagonal-values", [&] {
    return share(MergeTree<Real<T>>(context, std::move(t), !wants_vectors));
  });
  Eigensystem<T> system{tree->values()};
  system.scale_values(exponent);
  if (!wants_vectors) return system;
  system.form_vectors = [tree](const Context& later, const Chosen& chosen, MatrixView<T> z) {
    later.monitor.phase("tridiagonal-vectors", [&] {
      const auto [selected, skipped] = chosen;
      if (skipped.size() == 0) return form_from_tree(later, *tree, selected, z);
      const Range below{selected.begin, skipped.begin};
      form_from_tree(later, *tree, below, z.leading(below.size()));
      form_from_tree(later, *tree, {skipped.end, selected.end}, z.columns_from(below.size()));
    });
  };
  return system;
}

template <Scalar T>
Eigensystem<T> solve_standard(const Context& context, const Plan& plan, LoadedMatrix<T> a,
                              int exponent, std::optional<Index> band_width, bool wants_vectors) {
  exponent += scale_to_unit(context, a.tiles, a.largest);
  const Origin<Real<T>> origin{exponent, least_scale_of(real_diagonal(a.tiles)), wants_vectors};
  if (plan.method == Method::OneStage)
    return solve_in_one_stage(context, plan, std::move(a.tiles), origin);
  if (!band_width) return solve_in_two_stages(context, plan, std::move(a.tiles), origin);
  const Index width = std::min(*band_width, a.tiles.order());
  BandMatrix<T> band = extract_band(context, std::move(a.tiles), width);
  return solve_band(context, plan, std::move(band), origin);
}

#define INSTANTIATE(T)                                                                            \
  template Eigensystem<T> divide_and_conquer<T>(const Context&, Tridiagonal<Real<T>>, int, bool); \
  template Eigensystem<T> solve_standard(const Context&, const Plan&, LoadedMatrix<T>, int,       \
                                         std::optional<Index>, bool);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
