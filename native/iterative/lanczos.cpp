#include "iterative/lanczos.hpp"

#include "dense/projected.hpp"
#include "iterative/orthonormalize.hpp"
#include "iterative/spectrum_sample.hpp"
#include "operators/rates.hpp"

namespace eigenkit {
namespace {

template <Scalar T>
class LanczosProcess final : public KrylovProcess {
 public:
  LanczosProcess(const LanczosInput<T>& input, const KrylovSettings& settings)
      : space_(input.space),
        op_(input.op),
        is_inverse_(input.is_inverse),
        settings_(settings),
        vectors_(space_.allocate(settings.capacity(dimension()))),
        t_(settings.basis_size + 1, settings.basis_size + 1),
        ritz_(settings.basis_size * settings.basis_size) {}

  [[nodiscard]] MatrixView<T> vectors() const { return vectors_.view; }
  [[nodiscard]] Index dimension() const override { return space_.dimension(); }
  [[nodiscard]] double norm() const override { return norm_; }

  [[nodiscard]] double step_seconds() const override {
    return op_.seconds(1) + rates::gram_schmidt<T>(dimension(), locked_ + size_);
  }
  [[nodiscard]] double estimate_seconds() const override {
    return rates::small_eigenproblem(size_);
  }

  /// Locks the wanted Ritz vectors of `start` that have converged, and returns their values. The
  /// sum of the others starts the first round.
  std::vector<double> adopt(ConstMatrixView<T> start) {
    const Block<T> x = space_.allocate(start.cols);
    const Block<T> r = space_.allocate(start.cols);
    space_.copy(start, x.view);
    orthonormalize(space_, x.view);
    op_.apply(x.view, r.view);
    const std::vector<double> values = space_.rayleigh_ritz(x.view, r.view);
    norm_ = std::max(-values.front(), values.back());
    std::vector<Index> wanted = by_merit(settings_.end, values);
    wanted.resize(std::min(settings_.count, start.cols));
    std::vector<double> locked;
    for (const Index j : wanted) {
      space_.add(-values[j], x.view.at(j), r.view.at(j));
      if (!is_inverse_ && space_.norm(r.view.at(j)) <= settings_.tolerance.at(values[j], norm_)) {
        space_.copy(x.view.at(j), vectors().at(std::ssize(locked)));
        locked.push_back(values[j]);
      } else {
        const bool is_first = !start_.memory;
        if (is_first) start_ = space_.allocate(1);
        space_.operations().mix(1, x.view.at(j), is_first ? 0 : 1, start_.view);
      }
    }
    return locked;
  }

  bool begin(Index locked) override {
    locked_ = locked;
    size_ = kept_ = 0;
    round_norm_ = 0;
    set_zero(t_.view());
    const Block<T> start = std::exchange(start_, {});
    const MatrixView<T> first = basis().at(0);
    start.memory ? space_.copy(start.view, first) : space_.randomize(first);
    normalize(0);
    if (is_inverse_) {
      op_.apply(first, basis().at(1));
      space_.copy(basis().at(1), first);
      normalize(0);
    }
    return !start.memory;
  }

  void extend() override {
    const MatrixView<double> t = t_.view();
    const Index j = size_++;
    const MatrixView<T> v = basis().at(j);
    const MatrixView<T> w = basis().at(j + 1);
    op_.apply(v, w);
    if (j > kept_) space_.add(-t(j, j - 1), basis().at(j - 1), w);
    t(j, j) = space_.dots(v, w).front();
    space_.add(-t(j, j), v, w);
    round_norm_ = std::max(round_norm_, std::abs(t(j, j)));
    t(j, j + 1) = t(j + 1, j) = normalize(j + 1);
  }

  std::vector<RitzEstimate> estimate(Index count) override {
    const MatrixView<double> all = small_.view(size_, size_);
    copy(t_.view().block(0, 0, size_, size_), all);
    const std::vector<double> values = diagonalize(space_.context(), all);
    norm_ = std::max({norm_, -values.front(), values.back()});
    const std::vector<Index> order = by_merit(settings_.end, values);
    values_ = permuted(values, order);
    std::vector<RitzEstimate> estimates;
    for (Index j = 0; j < count; ++j) {
      copy(all.at(order[j]), ritz(count).at(j));
      estimates.push_back({values_[j], std::abs(coupling(j))});
    }
    return estimates;
  }

  void restart(Index count) override {
    const MatrixView<double> t = t_.view();
    std::vector<double> couplings(count);
    for (Index j = 0; j < count; ++j) couplings[j] = coupling(j);
    space_.rotate(basis().leading(size_), ritz(count));
    space_.copy(basis().at(size_), basis().at(count));
    set_zero(t);
    for (Index j = 0; j < count; ++j) {
      t(j, j) = values_[j];
      t(j, count) = t(count, j) = couplings[j];
    }
    size_ = kept_ = count;
  }

  void extract(Index count) override { space_.rotate(basis().leading(size_), ritz(count)); }

  void refine(Index converged, Index count) override {
    if (!is_inverse_) return;
    const MatrixView<T> found = basis().leading(converged);
    const Block<T> solved = space_.allocate(converged);
    op_.apply(found, solved.view);
    space_.copy(solved.view, found);
    orthonormalize(space_, vectors().leading(locked_ + count), locked_, {.uses_reflectors = false});
  }
  void reorder(const std::vector<Index>& order) override { space_.permute(vectors(), order); }

  bool is_rest_within(Interval expected, Index deflated, Index most_steps) override {
    const SamplePlan plan{.expected = expected, .most_steps = most_steps};
    return sample_spectrum(space_, op_, plan, vectors().leading(deflated)).verdict ==
           Verdict::Inside;
  }

 private:
  [[nodiscard]] MatrixView<T> basis() const { return vectors().columns_from(locked_); }
  [[nodiscard]] MatrixView<double> ritz(Index count) const { return ritz_.piece(0, size_, count); }
  [[nodiscard]] double coupling(Index j) const {
    return t_.view()(size_, size_ - 1) * ritz(j + 1)(size_ - 1, j);
  }

  /// Makes basis vector j a unit vector orthogonal to all before it, and returns the norm that it
  /// had then. If nothing is left, the space so far is invariant, and any new direction will do.
  double normalize(Index j) {
    const MatrixView<T> before = vectors().leading(locked_ + j);
    const double left = before.cols < dimension() ? space_.orthogonalize(before, basis().at(j)) : 0;
    if (left <= kEpsilon<T> * round_norm_) {
      space_.draw_direction(before, basis().at(j));
      return 0;
    }
    space_.scale(1 / left, basis().at(j));
    return left;
  }

  Space<T>& space_;
  Operator<T>& op_;
  bool is_inverse_;
  const KrylovSettings& settings_;
  Block<T> vectors_;
  Block<T> start_;
  Buffer<double> t_;
  /// The eigenvectors and eigenvalues of T at the last estimate, the best first.
  Buffer<double> ritz_;
  std::vector<double> values_;
  Scratch<double> small_;
  Index locked_ = 0;
  Index kept_ = 0;
  Index size_ = 0;
  double norm_ = 0;
  double round_norm_ = 0;
};

}  // namespace

template <Scalar T>
KrylovOutcome run_lanczos(const LanczosInput<T>& input, const KrylovSettings& settings) {
  Monitor& monitor = input.space.context().monitor;
  LanczosProcess<T> process(input, settings);
  std::vector<double> locked;
  if (input.start.cols > 0)
    locked = monitor.phase("init-vectors", [&] { return process.adopt(input.start); });
  KrylovOutcome outcome = run_krylov(process, settings, monitor, std::move(locked));
  input.space.copy(process.vectors().leading(settings.count), input.x);
  return outcome;
}

#define INSTANTIATE(T) \
  template KrylovOutcome run_lanczos(const LanczosInput<T>&, const KrylovSettings&);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
