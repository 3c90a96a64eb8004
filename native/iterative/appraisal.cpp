#include "iterative/appraisal.hpp"

namespace eigenkit {
namespace {

/// The values that a method sees are those of a pencil this many ε away, at the scale of each.
constexpr double kSeenRoundings = 2;
/// For the terms of higher order, and the errors of the factors in a correction.
constexpr double kSafety = 2;
/// With no gap beside it, a vector may hold a trace of a better one that its residual understates
/// by the root of the cluster's size.
constexpr double kHiddenInCluster = 16;
/// An error within this many times the rounding errors is not worth a closer look.
constexpr double kNoiseLevels = 4;

}  // namespace

/// Leaves the residuals in `r`, and B X in `bx` if there is a B.
template <Scalar T>
void Appraiser<T>::measure(std::vector<Appraisal>& pairs, Index fixed, MatrixView<T> r,
                           MatrixView<T> bx) {
  Space<T>& euclidean = pencil_.euclidean;
  pencil_.multiply(x_, r);
  if (pencil_.b) pencil_.b->op->apply(x_, bx);
  const std::vector<double> masses = euclidean.dots(x_, bx);
  std::vector<double> values(x_.cols);
  // The second pass sums only what the first has left, so its rounding errors are negligible.
  for (int pass = 0; pass < 2; ++pass) {
    const std::vector<double> products = euclidean.dots(x_, r);
    for (Index j = 0; j < x_.cols; ++j) {
      const auto step = static_cast<Real<T>>(products[j] / masses[j]);
      euclidean.add(-step, bx.at(j), r.at(j));
      values[j] += step;
    }
  }
  for (const double value : values) pencil_.note_norm(std::abs(value));
  pencil_.context().team.only_if(x_.rows >= 1024).for_each(x_.cols, [&](Index j, int /*slot*/) {
    pencil_.context().monitor.checkpoint();
    if (const double drift = std::abs(values[j] - pairs[j].value); j < fixed) {
      pairs[j].error = std::max(pairs[j].error, drift);
      pairs[j].bound += drift;
    }
    static_cast<Fit&>(pairs[j]) = pencil_.fit(x_.at(j), values[j], r.at(j));
    pairs[j].value = values[j];
    pairs[j].blurring_scale = std::max(pairs[j].scale, transformation_.scale_beside(values[j]));
  });
}

template <Scalar T>
void Appraiser<T>::appraise(std::vector<Appraisal>& pairs, Index fixed) {
  const Context& context = pencil_.context();
  Space<T>& euclidean = pencil_.euclidean;
  const Index active = x_.cols - fixed;
  const Block<T> residuals = euclidean.allocate(x_.cols);
  const Block<T> weighted = euclidean.allocate(pencil_.b ? x_.cols : 0);
  const MatrixView<T> bx = pencil_.b ? weighted.view : x_;
  measure(pairs, fixed, residuals.view, bx);
  const std::span<Appraisal> open = std::span(pairs).subspan(fixed);
  corrections_.clear();
  if (std::ranges::all_of(open, [](const Appraisal& pair) {
        return pair.backward_error * pair.scale <= kNoiseLevels * pair.noise;
      })) {
    for (Appraisal& pair : open) {
      pair.error = pair.backward_error * pair.scale;
      conclude(pair, pair.error);
    }
    return;
  }

  const MatrixView<T> r = residuals.view.columns_from(fixed);
  const std::vector<int> r_exponents = scale_columns_to_unit(context, r);
  const Buffer<T> f(x_.cols, active);
  euclidean.overlap(x_, r, f.view());                                     // F = Xᴴ R
  euclidean.operations().combine(bx, f.view(), r, Accumulate::Subtract);  // R ← R − B X F
  if (!z_.memory) z_ = euclidean.allocate(active);
  transformation_.correct(r, z_.view);
  const std::vector<int> z_exponents = scale_columns_to_unit(context, z_.view);
  if (transformation_.shift()) pencil_.space.project(x_, z_.view);
  const std::vector<double> norms = pencil_.space.norms(z_.view);
  const std::vector<double> energies = euclidean.dots(r, z_.view);

  const Buffer<double> couplings(x_.cols, active);
  units_.clear();
  for (Index j = 0; j < active; ++j) {
    const double r_unit = std::ldexp(1.0, r_exponents[j]);
    const double z_unit = units_.emplace_back(std::ldexp(r_unit, z_exponents[j]));
    corrections_.push_back({z_unit * norms[j], std::abs(energies[j]) * z_unit * r_unit});
    for (Index i = 0; i < x_.cols; ++i) couplings.view()(i, j) = r_unit * std::abs(f.view()(i, j));
  }
  bound_errors(pairs, fixed, couplings.view());
}

template <Scalar T>
void Appraiser<T>::bound_errors(std::vector<Appraisal>& pairs, Index fixed,
                                ConstMatrixView<double> couplings) const {
  const Index count = x_.cols;
  const auto of_rest = [&](const Appraisal& pair, Correction correction) {
    if (count == pencil_.order()) return 0.0;
    const double error = transformation_.error(pair.value, correction, standing(pair).gap);
    return std::isfinite(error) ? error : pair.backward_error * pair.scale;
  };
  // A pair that is exact for entries this near to ours is as good as they are.
  const auto of_entries = [](const Appraisal& pair) {
    return pair.backward_error <= kDefaultTolerance<T> ? pair.backward_error * pair.scale
                                                       : kInfinity;
  };
  // The gaps between the values are only as certain as those are, so this takes two passes.
  std::vector<double> errors(count);
  for (int pass = 0; pass < 2; ++pass) {
    for (Index j = fixed; j < count; ++j) {
      pencil_.context().monitor.checkpoint();
      double of_separate = 0;
      double of_cluster = 0;
      for (Index i = 0; i < count; ++i) {
        const double coupling = i == j ? 0 : couplings(i, j - fixed);
        const double gap = std::abs(pairs[i].value - pairs[j].value) - errors[i];
        if (gap > coupling) {
          of_separate += coupling / gap * coupling;
        } else {
          of_cluster = std::hypot(of_cluster, coupling);
        }
      }
      pairs[j].error =
          std::min(of_rest(pairs[j], corrections_[j - fixed]) + of_separate + of_cluster,
                   of_entries(pairs[j]));
    }
    for (Index j = fixed; j < count; ++j) errors[j] = pairs[j].error;
  }
  for (Index j = fixed; j < count; ++j) {
    Appraisal& pair = pairs[j];
    // The errors of a cluster may all fall on one of its values.
    Correction joint;
    for (Index i = fixed; i < count; ++i) {
      if (std::abs(pairs[i].value - pair.value) > errors[i] + errors[j]) continue;
      joint = {std::hypot(joint.norm, corrections_[i - fixed].norm),
               joint.energy + corrections_[i - fixed].energy};
    }
    conclude(pair, std::max(pair.error, std::min(of_rest(pair, joint), of_entries(pair))));
  }
}

template <Scalar T>
Standing Appraiser<T>::standing(const Appraisal& pair) const {
  const double blur = kSeenRoundings * kEpsilon<T> * pair.blurring_scale;
  return transformation_.standing(pair.value, beyond_, blur);
}

template <Scalar T>
void Appraiser<T>::conclude(Appraisal& pair, double error) const {
  pair.is_least = false;
  if (beyond_ == kInfinity) {
    pair.doubt = kInfinity;
    pair.bound = kSafety * error + pair.noise;
    return;
  }
  const auto [gap, doubt] = standing(pair);
  pair.doubt = doubt;
  pair.bound = (gap <= error ? kHiddenInCluster : kSafety) * error + pair.noise + doubt;
}

template <Scalar T>
void Appraiser<T>::apply_corrections() {
  const MatrixView<T> active = x_.columns_from(x_.cols - z_.view.cols);
  for (Index j = 0; j < std::ssize(corrections_); ++j) {
    if (corrections_[j].norm < 0.5) pencil_.space.add(-units_[j], z_.view.at(j), active.at(j));
  }
}

#define INSTANTIATE(T) template class Appraiser<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
