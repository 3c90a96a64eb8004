#include "mva/nmf_rules.hpp"

#include <array>

#include "dense/projected.hpp"
#include "mva/row_map.hpp"
#include "mva/tall.hpp"

namespace eigenkit::mva {
namespace {

using View = MatrixView<double>;
using ConstView = ConstMatrixView<double>;

template <class Body>
void for_each_entry(ConstView a, const Body& body) {
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) body(i, j);
  }
}

/// (S + ridge I)⁺.
std::shared_ptr<Buffer<double>> pseudo_inverse(const Context& context, ConstView s, double ridge) {
  const Index k = s.rows;
  const Buffer<double> q(k, k);
  copy(s, q.view());
  const std::vector<double> values = diagonalize(context, q.view());
  const double least = static_cast<double>(4 + k) * kEpsilon<double> * (values.back() + ridge);
  for (Index j = 0; j < k; ++j) {
    const double value = values[j] + ridge;
    context.kernels<double>().scale(k, value > least ? 1 / std::sqrt(value) : 0, q.column(j),
                                    q.column(j));
  }
  auto inverse = std::make_shared<Buffer<double>>(k, k);
  context.kernels<double>().multiply(inverse->view(), q.view(), q.view(), {.op = Op::Adjoint});
  return inverse;
}

View gradient(const Context& context, View f, ConstView b, ConstView s, View spare) {
  const View g = spare.leading(f.cols);
  context.kernels<double>().multiply(g, f, s, {});
  for_each_entry(g, [&](Index i, Index j) { g(i, j) -= b(i, j); });
  return g;
}

/// Adds `delta` to the rows of `f` whose loss that lowers, and relaxes the others. Overwrites their
/// gradient `g`. A Newton step for an ill-conditioned S is long, with entries that cancel in the
/// fit; once it is clipped they no longer do, and the row can end anywhere.
void take_safe_steps(const Context& context, View f, ConstView b, ConstView s, View g,
                     ConstView delta) {
  std::array<double, kMostStepSamples> rise{};  // gᵀδ + ½ δᵀS δ
  for_each_entry(f, [&](Index i, Index j) { rise[i] += g(i, j) * delta(i, j); });
  context.kernels<double>().multiply(g, delta, s, {});
  for_each_entry(f, [&](Index i, Index j) { rise[i] += g(i, j) * delta(i, j) / 2; });
  for_each_entry(f, [&](Index i, Index j) {
    if (rise[i] <= 0) {
      f(i, j) += delta(i, j);
    } else {
      relax_column(context, f.row_range({i, i + 1}), j, &b(i, j), s.column(j), s(j, j), g.data);
    }
  });
}

}  // namespace

Rule multiplicative_rule(const Context& context, double floor) {
  return [&context, floor](ConstView s) {
    return [&context, floor, s](View f, ConstView b, View spare) {
      context.kernels<double>().multiply(spare.leading(f.cols), f, s, {});
      for_each_entry(f, [&](Index i, Index j) {
        const double below = spare(i, j) + floor;
        f(i, j) = below > 0 ? f(i, j) * b(i, j) / below : 0;
      });
    };
  };
}

Rule least_squares_rule(const Context& context, double ridge, double sparsity, double decay) {
  return [&context, ridge, sparsity, decay](ConstView s) mutable {
    const auto inverse = pseudo_inverse(context, s, std::exchange(ridge, ridge * decay));
    return [&context, sparsity, inverse](View f, ConstView b, View spare) {
      for_each_entry(f, [&](Index i, Index j) { spare(i, j) = b(i, j) - sparsity; });
      context.kernels<double>().multiply(f, spare.leading(f.cols), inverse->view(), {});
      for_each_entry(f, [&](Index i, Index j) { f(i, j) = std::max(f(i, j), 0.0); });
    };
  };
}

Rule newton_rule(const Context& context, double step, Index sweeps, double damping,
                 bool is_guarded) {
  return [&context, step, sweeps, damping, is_guarded](ConstView s) {
    const auto inverse = pseudo_inverse(context, s, damping);
    return [&context, step, sweeps, is_guarded, s, inverse](View f, ConstView b, View spare) {
      const View direction = spare.columns_from(f.cols);
      for (Index sweep = 0; sweep < sweeps; ++sweep) {
        context.monitor.checkpoint();
        const View g = gradient(context, f, b, s, spare);
        // A bound entry holds −1 while the direction is found, which marks it.
        for_each_entry(f, [&](Index i, Index j) {
          if (f(i, j) == 0 && g(i, j) > 0) std::tie(f(i, j), g(i, j)) = std::pair(-1.0, 0.0);
        });
        context.kernels<double>().multiply(direction, g, inverse->view(), {});
        for_each_entry(f, [&](Index i, Index j) {
          direction(i, j) = f(i, j) < 0 ? 0 : -std::min(step * direction(i, j), f(i, j));
          f(i, j) = std::max(f(i, j), 0.0);
        });
        is_guarded ? take_safe_steps(context, f, b, s, g, direction) : add_to(direction, f);
      }
    };
  };
}

Rule gradient_rule(const Context& context, std::optional<double> step) {
  return [&context, step](ConstView s) {
    const double norm = std::ranges::max(column_sums(s));
    const double length = step.value_or(norm > 0 ? 1 / norm : 0);
    return [&context, length, s](View f, ConstView b, View spare) {
      const View g = gradient(context, f, b, s, spare);
      for_each_entry(
          f, [&](Index i, Index j) { f(i, j) = std::max(f(i, j) - length * g(i, j), 0.0); });
    };
  };
}

Rule in_turn(std::vector<Rule> rules) {
  return [rules = std::move(rules)](ConstView s) {
    std::vector<RowUpdate> updates(rules.size());
    std::ranges::transform(rules, updates.begin(), [&](const Rule& rule) { return rule(s); });
    return [updates = std::move(updates)](View f, ConstView b, View spare) {
      for (const RowUpdate& update : updates) update(f, b, spare);
    };
  };
}

void relax_column(const Context& context, View f, Index j, const double* b, const double* s,
                  double curvature, double* spare) {
  // If the other factor's column is zero this one is free, and is kept so that it can revive it.
  const double step = curvature >= std::numeric_limits<double>::min() ? 1 / curvature : 0;
  double* const column = f.column(j);
  context.kernels<double>().multiply_vector(spare, f, s);
  for (Index i = 0; i < f.rows; ++i) {
    const double relaxed = std::max(column[i] + (b[i] - spare[i]) * step, 0.0);
    spare[i] = relaxed - column[i];
    column[i] = relaxed;
  }
}

Rule coordinate_rule(const Context& context, Index most_sweeps, double decrease) {
  return [&context, most_sweeps, decrease](ConstView s) {
    return [&context, most_sweeps, decrease, s](View f, ConstView b, View spare) {
      double enough = 0;
      for (Index sweep = 0; sweep < most_sweeps; ++sweep) {
        context.monitor.checkpoint();
        double change = 0;
        for (Index j = 0; j < f.cols; ++j) {
          relax_column(context, f, j, b.column(j), s.column(j), s(j, j), spare.data);
          change += s(j, j) * context.kernels<double>().dot(f.rows, spare.data, spare.data);
        }
        if (sweep == 0) enough = decrease * decrease * change;
        if (!(change > enough)) return;
      }
    };
  };
}

}  // namespace eigenkit::mva
