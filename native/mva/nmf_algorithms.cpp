#include "mva/nmf_algorithms.hpp"

#include <numeric>

#include "mva/nmf_rules.hpp"
#include "mva/tall.hpp"

namespace eigenkit::mva {
namespace {

using View = MatrixView<double>;

/// PyMca's, for FNMAI.
constexpr double kNewtonStep = 0.1;
constexpr Index kNewtonSweeps = 2;

/// What the algorithms share: the products YᵀW, WᵀW and HᵀH, and the objective from them.
class Frobenius : public Iteration {
 public:
  Frobenius(const Context& context, Counts& y, Factors factors)
      : context_(context),
        y_(y),
        w_(factors.w),
        h_(factors.h),
        k_(w_.cols),
        yw_(h_.rows, k_),
        ww_(k_, k_),
        hh_(k_, k_),
        spares_(2 * k_ * kMostStepSamples, context.team.size()) {
    multiply_tall(context, h_, h_, hh_.view());
  }

  /// ‖Y‖² − 2⟨YᵀW, H⟩ + ⟨WᵀW, HᵀH⟩ is free, but cancels to half the digits once the fit is close.
  double objective(bool is_final) override {
    const double norm = y_.squared_norm;
    const bool is_close = last_misfit_ < std::sqrt(y_.resolution) * norm;
    std::optional<double> misfit;
    if (is_final || is_close || !has_products_) misfit = y_.misfit(context_, {w_, h_});
    if (!misfit) {
      if (!has_products_) form_products();
      misfit = norm - 2 * inner_product(context_, yw_.view(), h_) +
               inner_product(context_, ww_.view(), hh_.view());
    }
    last_misfit_ = *misfit < 0 ? 0 : *misfit;
    return std::sqrt(last_misfit_ / norm);
  }

 protected:
  void form_products() {
    y_.rows().multiply_adjoint(context_, w_, yw_.view());
    multiply_tall(context_, w_, w_, ww_.view());
    multiply_tall(context_, h_, h_, hh_.view());
  }

  [[nodiscard]] View spare(Index piece, Index rows) const {
    return spares_.piece(piece, rows, 2 * k_);
  }

  /// Calls `body(run, spare)` on the rows of a factor.
  template <class Body>
  void for_rows(View f, const Body& body) const {
    constexpr Index kSharedEntries = 1 << 12;
    for_each_run(context_.with_team(context_.team.only_if(f.rows * k_ >= kSharedEntries)),
                 {0, f.rows}, kMostStepSamples,
                 [&](Range run, Index piece) { body(run, spare(piece, run.size())); });
  }

  void relax(View f, Index j, const double* b, const double* s, double curvature) const {
    for_rows(f, [&](Range run, View room) {
      relax_column(context_, f.row_range(run), j, b + run.begin, s, curvature, room.data);
    });
  }

  const Context& context_;
  Counts& y_;
  View w_;
  View h_;
  Index k_;
  Buffer<double> yw_;
  Buffer<double> ww_;
  Buffer<double> hh_;
  /// Whether those three are of the present factors.
  bool has_products_ = false;

 private:
  Buffer<double> spares_;
  double last_misfit_ = std::numeric_limits<double>::infinity();
};

/// A rule for W and then one for H, in one reading of Y: each run of rows of W is updated as soon
/// as its part of Y H is known, and added into YᵀW while that part of Y is still in cache.
class Alternation final : public Frobenius {
 public:
  /// Without a rule, H stays as it is.
  Alternation(const Context& context, Counts& y, Factors factors, Rule for_w, Rule for_h)
      : Frobenius(context, y, factors), for_w_(std::move(for_w)), for_h_(std::move(for_h)) {}

  void advance() override {
    const RowUpdate update_w = for_w_(hh_.view());
    const auto step = [&](Range run, View t, Index piece) {
      update_w(w_.row_range(run), t, spare(piece, t.rows));
      copy(w_.row_range(run), t);
    };
    y_.rows().run(context_, {h_, step, yw_.view()});
    multiply_tall(context_, w_, w_, ww_.view());
    has_products_ = true;
    if (!for_h_ || !is_finite(inner_product(context_, ww_.view(), ww_.view()))) return;
    const RowUpdate update_h = for_h_(ww_.view());
    for_rows(h_, [&](Range run, View room) {
      update_h(h_.row_range(run), yw_.view().row_range(run), room);
    });
    multiply_tall(context_, h_, h_, hh_.view());
  }

 private:
  Rule for_w_;
  Rule for_h_;
};

/// Cichocki and Phan's form, where each column of W has unit length. The length needs all the rows
/// before the next column can move, so Y is read twice.
class FastHals final : public Frobenius {
 public:
  FastHals(const Context& context, Counts& y, Factors factors)
      : Frobenius(context, y, factors), yh_(w_.rows, k_) {}

  void advance() override {
    const Kernels<double>& kernels = context_.kernels<double>();
    y_.rows().multiply(context_, h_, yh_.view());
    for (Index j = 0; j < k_; ++j) {
      // wⱼ ← [sⱼⱼ wⱼ + bⱼ − W sⱼ]₊, in which the old wⱼ cancels.
      set_zero(w_.at(j));
      relax(w_, j, yh_.column(j), hh_.column(j), 1);
      const double square = kernels.dot(w_.rows, w_.column(j), w_.column(j));
      kernels.scale(w_.rows, square > 0 ? 1 / std::sqrt(square) : 0, w_.column(j), w_.column(j));
    }
    y_.rows().multiply_adjoint(context_, w_, yw_.view());
    multiply_tall(context_, w_, w_, ww_.view());
    for (Index j = 0; j < k_; ++j) relax(h_, j, yw_.column(j), ww_.column(j), 1);
    multiply_tall(context_, h_, h_, hh_.view());
    has_products_ = true;
  }

 private:
  Buffer<double> yh_;
};

/// Rank-one residue iteration (Ho, 2008): hⱼ and then wⱼ, for each j. Each wⱼ needs Y times the new
/// hⱼ, so Y is read k times.
class RankOneResidues final : public Frobenius {
 public:
  RankOneResidues(const Context& context, Counts& y, Factors factors, double damping)
      : Frobenius(context, y, factors), damping_(damping) {
    form_products();
    has_products_ = true;
  }

  void advance() override {
    for (Index j = 0; j < k_; ++j) {
      multiply_tall(context_, w_, w_.at(j), ww_.view().at(j));
      relax(h_, j, yw_.column(j), ww_.column(j), ww_.view()(j, j) + damping_);
      multiply_tall(context_, h_, h_.at(j), hh_.view().at(j));
      const auto step = [&](Range run, View t, Index piece) {
        relax_column(context_, w_.row_range(run), j, t.data, hh_.column(j),
                     hh_.view()(j, j) + damping_, spare(piece, t.rows).data);
        copy(w_.at(j).row_range(run), t);
      };
      y_.rows().run(context_, {h_.at(j), step, yw_.view().at(j)});
    }
    multiply_tall(context_, w_, w_, ww_.view());
    multiply_tall(context_, h_, h_, hh_.view());
  }

 private:
  double damping_;
};

/// The multiplicative rules for the Kullback-Leibler divergence (Lee and Seung, 2001), and their
/// sparse form (Liu, Zheng and Lu, 2003).
class Divergence final : public Frobenius {
 public:
  Divergence(const Context& context, Counts& y, Factors factors, const NmfOptions& options)
      : Frobenius(context, y, factors),
        is_sparse_(options.algorithm == NmfAlgorithm::Snmf),
        fixes_h_(options.fixes_h),
        sparsity_(options.parameters.sparsity.value_or(0)),
        product_(std::max(w_.rows, h_.rows), k_) {}

  void advance() override {
    if (is_sparse_) {
      divide_columns(w_, column_sums(w_), 0);
      update(Factor::H, std::vector<double>(k_, 1), sparsity_);
      update(Factor::W, column_sums(h_), kFloor);
    } else {
      update(Factor::W, column_sums(h_), 0);
      if (!fixes_h_) update(Factor::H, column_sums(w_), 0);
    }
  }

  [[nodiscard]] bool is_divergence() const override { return is_sparse_ || fixes_h_; }

  double objective(bool is_final) override {
    if (!is_divergence()) return Frobenius::objective(is_final);
    return std::max(y_.divergence(context_, {w_, h_}), 0.0) / std::sqrt(y_.squared_norm);
  }

 private:
  void divide_columns(View f, const std::vector<double>& sums, double more) const {
    for (Index j = 0; j < k_; ++j) {
      const double below = sums[j] + more;
      context_.kernels<double>().scale(f.rows,
                                       below >= std::numeric_limits<double>::min() ? 1 / below : 0,
                                       f.column(j), f.column(j));
    }
  }

  void update(Factor side, const std::vector<double>& sums, double more) {
    const View f = side == Factor::W ? w_ : h_;
    const View product = product_.view().row_range({0, f.rows});
    y_.multiply_quotient(context_, {w_, h_}, side, product);
    for (Index j = 0; j < k_; ++j)
      std::transform(f.column(j), f.column(j) + f.rows, product.column(j), f.column(j),
                     std::multiplies{});
    divide_columns(f, sums, more);
  }

  bool is_sparse_;
  bool fixes_h_;
  double sparsity_;
  Buffer<double> product_;
};

/// As many sweeps over a factor of that many rows as cost about a quarter of a pass over Y.
Index affordable_sweeps(const Counts& y, Index rows, Index k) {
  constexpr double kMost = 30;
  return static_cast<Index>(
      std::clamp(y.entries / static_cast<double>(rows * (k + 8)) / 8, 1.0, kMost));
}

/// Y is over 2^exponent, and each factor over its root. `halves` is the degree of the parameter in
/// that root.
std::optional<double> in_units_of(const Counts& y, std::optional<double> parameter, int halves) {
  return parameter ? std::optional(std::ldexp(*parameter, -halves * y.exponent / 2)) : parameter;
}

/// The ridge of ALS fades, and the next update of W undoes what the sparsity of SNMF does to H.
NmfParameters lasting_penalties(const NmfOptions& options) {
  switch (options.algorithm) {
    case NmfAlgorithm::Gdcls:
      return {.ridge = options.parameters.ridge};
    case NmfAlgorithm::GdclsL1:
    case NmfAlgorithm::FnmaiSparse:
    case NmfAlgorithm::Nnsc:
      return {.sparsity = options.parameters.sparsity};
    default:
      return {};
  }
}

}  // namespace

std::unique_ptr<Iteration> make_sure_descent(const Context& context, Counts& y, Factors factors) {
  // A full step often runs into a bound, where a short one still gains.
  const Rule rule = in_turn({newton_rule(context, 1, 1, 0, true),
                             newton_rule(context, kNewtonStep, kNewtonSweeps, 0, true),
                             coordinate_rule(context, kNewtonSweeps, 0)});
  return std::make_unique<Alternation>(context, y, factors, rule, rule);
}

void normalize_w(const Context& context, NmfAlgorithm algorithm, Factors factors) {
  if (!normalizes_w(algorithm)) return;
  const Kernels<double>& kernels = context.kernels<double>();
  const auto [w, h] = factors;
  const std::vector<double> sums = column_sums(w);
  for (Index j = 0; j < w.cols; ++j) {
    const double size = algorithm == NmfAlgorithm::Snmf
                            ? sums[j]
                            : std::sqrt(kernels.dot(w.rows, w.column(j), w.column(j)));
    if (size < std::numeric_limits<double>::min()) continue;
    kernels.scale(w.rows, 1 / size, w.column(j), w.column(j));
    kernels.scale(h.rows, size, h.column(j), h.column(j));
  }
}

bool has_penalty(const NmfOptions& options) {
  const NmfParameters given = lasting_penalties(options);
  return given.ridge > 0 || given.sparsity > 0;
}

double penalty_of(const Context& context, const Counts& y, const NmfOptions& options,
                  ConstMatrixView<double> h) {
  const NmfParameters given = lasting_penalties(options);
  const std::vector<double> sums = column_sums(h);
  return in_units_of(y, given.ridge, 2).value_or(0) * inner_product(context, h, h) / 2 +
         in_units_of(y, given.sparsity, 3).value_or(0) * std::reduce(sums.begin(), sums.end());
}

bool keeps_zeros(NmfAlgorithm algorithm, Factor side) {
  if (algorithm == NmfAlgorithm::Nmf || lowers_divergence(algorithm)) return true;
  return side == Factor::H ? algorithm == NmfAlgorithm::Nnsc
                           : algorithm == NmfAlgorithm::Gdcls || algorithm == NmfAlgorithm::GdclsL1;
}

std::unique_ptr<Iteration> make_iteration(const Context& context, Counts& y,
                                          const NmfOptions& options, Factors factors) {
  const NmfParameters& given = options.parameters;
  constexpr double kDamping = 1e-12;
  const double ridge = in_units_of(y, given.ridge, 2).value_or(0);
  const std::optional<double> sparsity = in_units_of(y, given.sparsity, 3);
  const double damping = in_units_of(y, given.damping, 2).value_or(kDamping);

  const Rule multiplicative = multiplicative_rule(context, kFloor);
  const Rule sparse_squares = least_squares_rule(context, kDamping, sparsity.value_or(0));
  const Rule newton =
      newton_rule(context, given.step.value_or(kNewtonStep), given.sweeps.value_or(kNewtonSweeps),
                  std::max(damping, kFloor), !options.stops_as_pymca);
  const auto coordinates = [&](View f) {
    return coordinate_rule(context, given.sweeps.value_or(affordable_sweeps(y, f.rows, f.cols)),
                           0.1);
  };
  const auto alternate = [&](const Rule& for_w, const Rule& for_h) {
    return std::make_unique<Alternation>(context, y, factors, for_w, for_h);
  };

  switch (options.algorithm) {
    case NmfAlgorithm::Hals:
      if (options.fixes_h) return alternate(coordinate_rule(context, 1000, 1e-6), nullptr);
      return alternate(coordinates(factors.w), coordinates(factors.h));
    case NmfAlgorithm::Nmf:
      return alternate(multiplicative, multiplicative);
    case NmfAlgorithm::Als: {
      const Rule fading = least_squares_rule(context, ridge, 0, 0.9);
      return alternate(fading, fading);
    }
    case NmfAlgorithm::Gdcls:
      return alternate(multiplicative, least_squares_rule(context, ridge, 0));
    case NmfAlgorithm::GdclsL1:
      return alternate(multiplicative, sparse_squares);
    case NmfAlgorithm::Fnmai:
      return alternate(newton, newton);
    case NmfAlgorithm::FnmaiSparse:
      return alternate(newton, sparse_squares);
    case NmfAlgorithm::Nnsc:
      return alternate(gradient_rule(context, in_units_of(y, given.step, -2)),
                       multiplicative_rule(context, sparsity.value_or(kFloor)));
    case NmfAlgorithm::FastHals:
      return std::make_unique<FastHals>(context, y, factors);
    case NmfAlgorithm::Rri:
      return std::make_unique<RankOneResidues>(context, y, factors, damping);
    default:
      return std::make_unique<Divergence>(context, y, factors, options);
  }
}

}  // namespace eigenkit::mva
