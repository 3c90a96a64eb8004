#include "iterative/spectrum_sample.hpp"

#include "dense/projected.hpp"

namespace eigenkit {
namespace {

/// The chance δ of being wrong. A bound that is too tight only costs time; a verdict is final.
constexpr double kChanceForBounds = 1e-2;
constexpr double kChanceForVerdict = 1e-5;

/// The coefficients of β_j p_{j+1}(x) = (x − α_j) p_j(x) − β_{j−1} p_{j−1}(x).
struct Step {
  double alpha;
  double beta;
};
using Run = std::vector<Step>;

/// Follows Σ pⱼ² at a point that should lie above the spectrum (`side` 1) or below it (−1).
class Witness {
 public:
  Witness(double point, double side, Index dimension, double chance)
      : point_(point),
        side_(side),
        enough_(static_cast<double>(dimension) / (chance * chance)),
        verdict_(std::isinf(point) ? Verdict::Inside : Verdict::Undecided) {}

  void follow(Step step) {
    if (verdict_ != Verdict::Undecided) return;
    const double next = side_ * (point_ - step.alpha) * current_ - coupled_;
    coupled_ = step.beta * current_;
    current_ = next / step.beta;
    sum_ += current_ * current_;
    // A change of sign means that a Ritz value has passed the point.
    verdict_ = next <= 0 ? Verdict::Outside : sum_ >= enough_ ? Verdict::Inside : verdict_;
  }

  [[nodiscard]] Verdict verdict() const { return verdict_; }

 private:
  double point_;
  double side_;
  double enough_;
  Verdict verdict_;
  double current_ = 1;
  double coupled_ = 0;
  double sum_ = 1;
};

Verdict both(const Witness& low, const Witness& high) {
  if (low.verdict() == Verdict::Outside || high.verdict() == Verdict::Outside)
    return Verdict::Outside;
  return low.verdict() == high.verdict() ? low.verdict() : Verdict::Undecided;
}

/// The nearest point beyond the outermost Ritz value that the run vouches for; at most β away.
double bound(const Run& run, double outermost, double side, Index dimension) {
  constexpr int kBisections = 12;
  Interval margin{0, run.back().beta};
  for (int turn = 0; turn < kBisections; ++turn) {
    Witness witness(outermost + side * margin.centre(), side, dimension, kChanceForBounds);
    for (const Step step : run) witness.follow(step);
    (witness.verdict() == Verdict::Inside ? margin.high : margin.low) = margin.centre();
  }
  return outermost + side * margin.high;
}

void summarize(const Context& context, const std::vector<Run>& runs, Index dimension,
               SpectrumSample& sample) {
  sample.bounds = {kInfinity, -kInfinity};
  for (const Run& run : runs) {
    const Index m = std::ssize(run);
    Tridiagonal<double> t(m);
    for (Index j = 0; j < m; ++j) {
      t.diagonal[j] = run[j].alpha;
      t.off_diagonal[j] = j + 1 < m ? run[j].beta : 0;
    }
    const Buffer<double> vectors(m, m);
    const std::vector<double> values = diagonalize(context, std::move(t), vectors.view());
    for (Index j = 0; j < m; ++j)
      sample.nodes.push_back(
          {values[j], std::pow(*vectors.column(j), 2) / static_cast<double>(runs.size())});
    sample.bounds = {std::min(sample.bounds.low, bound(run, values.front(), -1, dimension)),
                     std::max(sample.bounds.high, bound(run, values.back(), 1, dimension))};
  }
  std::ranges::sort(sample.nodes, {}, &SpectrumSample::Node::value);
}

/// Independent three-term recurrences, side by side, that keep no basis.
template <Scalar T>
class Recurrences {
 public:
  Recurrences(Space<T>& space, Operator<T>& op, Index runs, ConstMatrixView<T> deflated)
      : space_(space),
        op_(op),
        deflated_(deflated),
        memory_(space.allocate(3 * runs)),
        last_(runs) {
    for (Index k = 0; k < 3; ++k) blocks_[k] = memory_.view.columns({k * runs, (k + 1) * runs});
    for (Index j = 0; j < runs; ++j) space.draw_direction(deflated, blocks_[1].at(j));
  }

  /// A run that has spanned an invariant subspace gets β = 0, and zeros from then on.
  const std::vector<Step>& advance() {
    const auto [previous, current, next] = blocks_;
    op_.apply(current, next);
    const std::vector<double> alphas = space_.dots(current, next);
    for (Index j = 0; j < next.cols; ++j) {
      if (last_[j].beta > 0) space_.add(-last_[j].beta, previous.at(j), next.at(j));
      space_.add(-alphas[j], current.at(j), next.at(j));
      const double beta = space_.orthogonalize(deflated_, next.at(j));
      const bool has_ended = beta <= 8 * kEpsilon<T> * std::hypot(alphas[j], last_[j].beta);
      space_.scale(has_ended ? 0 : 1 / beta, next.at(j));
      last_[j] = {alphas[j], has_ended ? 0 : beta};
    }
    blocks_ = {current, next, previous};
    return last_;
  }

 private:
  Space<T>& space_;
  Operator<T>& op_;
  ConstMatrixView<T> deflated_;
  Block<T> memory_;
  std::array<MatrixView<T>, 3> blocks_;
  std::vector<Step> last_;
};

}  // namespace

double SpectrumSample::quantile(double share) const {
  // Half of a node's weight lies on each side of it, and the count is linear in between.
  double below = 0;
  Node last{nodes.front().value, 0};
  for (const Node node : nodes) {
    const double gain = (last.weight + node.weight) / 2;
    if (below + gain > share) return std::lerp(last.value, node.value, (share - below) / gain);
    below += gain;
    last = node;
  }
  return last.value;
}

double SpectrumSample::norm() const {
  return nodes.empty() ? 0 : std::max(-nodes.front().value, nodes.back().value);
}

void SpectrumSample::negate() {
  for (Node& node : nodes) node.value = -node.value;
  std::ranges::reverse(nodes);
  bounds = {-bounds.high, -bounds.low};
}

template <Scalar T>
SpectrumSample sample_spectrum(Space<T>& space, Operator<T>& op, const SamplePlan& plan,
                               ConstMatrixView<T> deflated) {
  const Index dimension = space.dimension() - deflated.cols;
  SpectrumSample sample;
  if (dimension <= 0) return sample;
  Recurrences<T> recurrences(space, op, plan.runs, deflated);
  Witness low(plan.expected.low, -1, dimension, kChanceForVerdict);
  Witness high(plan.expected.high, 1, dimension, kChanceForVerdict);
  const Index kept_steps = std::min(plan.steps, dimension);
  std::vector<Run> runs(plan.runs);
  while (sample.steps < kept_steps ||
         (both(low, high) == Verdict::Undecided && sample.steps < plan.most_steps)) {
    space.context().monitor.checkpoint();
    const std::vector<Step>& steps = recurrences.advance();
    low.follow(steps.front());
    high.follow(steps.front());
    for (Index j = 0; sample.steps < kept_steps && j < plan.runs; ++j) {
      if (runs[j].empty() || runs[j].back().beta > 0) runs[j].push_back(steps[j]);
    }
    ++sample.steps;
  }
  sample.verdict = both(low, high);
  if (kept_steps > 0) summarize(space.context(), runs, dimension, sample);
  return sample;
}

#define INSTANTIATE(T)                                                                \
  template SpectrumSample sample_spectrum(Space<T>&, Operator<T>&, const SamplePlan&, \
                                          ConstMatrixView<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
