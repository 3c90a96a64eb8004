#include "mva/leading.hpp"

#include "dense/projected.hpp"
#include "iterative/eigsh.hpp"
#include "iterative/orthonormalize.hpp"
#include "operators/host_operations.hpp"

namespace eigenkit::mva {
namespace {

/// Of the Lanczos process on a scatter matrix. Each round after the first renews half the basis.
constexpr Index kLeastStepsPerPair = 12;
constexpr Index kRounds = 5;

void reverse_columns(MatrixView<double> a) {
  for (Index j = 0; j < a.cols / 2; ++j)
    std::swap_ranges(a.column(j), a.column(j) + a.rows, a.column(a.cols - 1 - j));
}

std::vector<double> descending(std::span<const double> ascending) {
  std::vector<double> values(ascending.rbegin(), ascending.rend());
  for (double& value : values) value = std::max(value, 0.0);
  return values;
}

/// Keeps an orthonormal basis V, its product Z = XᵀX V and the projection H = Vᵀ Z. The basis grows
/// by the residuals of the leading Ritz pairs, which span the next block of the Lanczos recurrence
/// and go on doing so after a restart.
class BlockLanczos {
 public:
  BlockLanczos(const Context& context, RowMap& x, ConstMatrixView<double> locked,
               const BlockKrylovSettings& settings)
      : context_(context),
        x_(x),
        operations_(make_host_operations<double>(context, x.channels())),
        space_(context, *operations_, settings.seed),
        locked_(locked.cols),
        room_(x.channels() - locked_),
        block_(std::min(settings.block, room_)),
        capacity_(std::min(krylov_basis(block_), room_)),
        v_(x.channels(), locked_ + capacity_),
        z_(x.channels(), capacity_),
        residuals_(x.channels(), block_),
        h_(capacity_, capacity_) {
    copy(locked, v_.view().leading(locked_));
    space_.randomize(residuals_.view());
  }

  [[nodiscard]] bool spans_all() const { return size_ == room_; }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }

  /// Returns the norms of the leading residuals.
  std::vector<double> step() {
    if (size_ + block_ > capacity_ && capacity_ < room_) restart();
    extend();
    const MatrixView<double> y = ritz_.view(size_, size_);
    copy(h_.view().block(0, 0, size_, size_), y);
    values_ = descending(diagonalize(context_, y));
    reverse_columns(y);

    const MatrixView<double> r = residuals_.view();  // r = Z y − V y Λ
    const MatrixView<double> scaled = scaled_.view(size_, block_);
    for (Index j = 0; j < block_; ++j)
      context_.kernels<double>().scale(size_, values_[j], y.column(j), scaled.column(j));
    operations_->combine(z_.view().leading(size_), y.leading(block_), r, Accumulate::Assign);
    operations_->combine(basis(), scaled, r, Accumulate::Subtract);
    return space_.norms(r);
  }

  void extract(MatrixView<double> vectors) {
    operations_->combine(basis(), ritz_.view(size_, size_).leading(vectors.cols), vectors,
                         Accumulate::Assign);
  }

 private:
  [[nodiscard]] MatrixView<double> basis() const {
    return v_.view().columns({locked_, locked_ + size_});
  }

  void extend() {
    const Range added{size_, std::min(size_ + block_, capacity_)};
    size_ = added.end;
    const MatrixView<double> v = basis().columns(added);
    const MatrixView<double> z = z_.view().columns(added);
    copy(residuals_.view().leading(v.cols), v);
    orthonormalize(space_, v_.view().leading(locked_ + size_), locked_ + added.begin);
    x_.run(context_, {.v = v, .g = z});
    space_.project(v_.view().leading(locked_), z);
    const MatrixView<double> h = h_.view().block(0, 0, size_, size_);
    space_.overlap(basis(), z, h.columns(added));
    copy_adjoint(h.row_range({0, added.begin}).columns(added),
                 h.row_range(added).leading(added.begin));
  }

  void restart() {
    const Index kept = capacity_ / 3;
    const MatrixView<double> y = ritz_.view(size_, size_).leading(kept);
    operations_->rotate(basis(), y);
    operations_->rotate(z_.view().leading(size_), y);
    size_ = kept;
    space_.overlap(basis(), z_.view().leading(kept), h_.view().block(0, 0, kept, kept));
  }

  const Context& context_;
  RowMap& x_;
  std::unique_ptr<BlockOperations<double>> operations_;
  Space<double> space_;
  Index locked_;
  Index room_;
  Index block_;
  Index capacity_;
  Index size_ = 0;
  /// The locked vectors, then the basis.
  Buffer<double> v_;
  Buffer<double> z_;
  Buffer<double> residuals_;
  Buffer<double> h_;
  Scratch<double> ritz_;
  Scratch<double> scaled_;
  std::vector<double> values_;
};

}  // namespace

double scatter_rounding(Index order) {
  return (8 + std::sqrt(static_cast<double>(order))) * kEpsilon<double>;
}

std::vector<double> trusted_values(const LeadingPairs& pairs, double blur, bool is_single) {
  const double least = std::max(blur, pairs.values.front() / trusted_range(is_single));
  return {pairs.values.begin(),
          std::ranges::find_if(pairs.values, [&](double value) { return value <= least; })};
}

LeadingPairs leading_pairs(const Context& context, ConstMatrixView<double> scatter,
                           MatrixView<double> vectors) {
  const Index m = scatter.rows;
  const Index count = vectors.cols;
  const double rounding = scatter_rounding(m);
  const Plan plan = make_plan<double>({m, count}, {.threads = context.team.size()});
  Monitor monitor(&context.monitor);
  const Context inner{context.kernel_set, Team(plan.threads), monitor};
  const auto load = [&] {
    TileLoader<double> loader("the covariance", m, plan.tile_size, Triangle::Upper);
    while (!loader.is_done())
      loader.step(inner, StridedView<double>{scatter.data, 1, scatter.stride});
    return loader.take();
  };

  FewReport found;
  // The values of a covariance fall fast, so it pays to try as many steps as the dense solver
  // costs.
  if (const Index steps = m / 4; steps >= kLeastStepsPerPair * (count + 4)) {
    found = solve_few<double>(inner, {.a = make_operand(inner, load()), .is_normwise = true},
                              {.count = count,
                               .end = End::Largest,
                               .method = FewMethod::Lanczos,
                               .tol = rounding,
                               .max_iterations = kRounds,
                               .basis_size = steps * 2 / (kRounds + 1)},
                              vectors);
  }
  if (!found.is_converged) {
    found.values =
        solve_hermitian<double>(inner, plan, {load()}, {{m - count, m}}, [&](Index /*count*/) {
          return vectors;
        }).values;
  }
  reverse_columns(vectors);
  LeadingPairs pairs{descending(std::span(found.values).last(count)), {}};
  pairs.residuals.assign(count, rounding * pairs.values.front());
  return pairs;
}

Index krylov_basis(Index block) { return block * (block <= 32 ? 9 : 6); }

LeadingPairs leading_pairs(const Context& context, RowMap& x, MatrixView<double> vectors,
                           Index locked, const BlockKrylovSettings& settings) {
  const Index count = vectors.cols - locked;
  Monitor monitor(&context.monitor);
  const Context inner{context.kernel_set, context.team, monitor};
  BlockLanczos lanczos(inner, x, vectors.leading(locked), settings);
  LeadingPairs pairs{.values = {}, .residuals = {}, .is_converged = false};
  for (Index pass = 0; pass < settings.most_passes && !pairs.is_converged; ++pass) {
    pairs.residuals = lanczos.step();
    pairs.values = lanczos.values();
    // X v is rounded by ε σ₁, however small it is itself.
    const double largest = pairs.values.front();
    const double floor =
        settings.of_largest * std::max(largest, std::sqrt(largest * settings.locked_largest));
    double excess = 1;
    for (Index j = 0; j < count; ++j) {
      const double allowed = std::max(floor, settings.of_value * pairs.values[j]);
      if (pairs.residuals[j] > allowed) excess = std::max(excess, pairs.residuals[j] / allowed);
    }
    pairs.is_converged = excess == 1 || lanczos.spans_all();
    context.monitor.advance(std::log(1 / settings.of_largest / excess),
                            std::log(1 / settings.of_largest));
  }
  lanczos.extract(vectors.columns_from(locked));
  pairs.values.resize(count);
  pairs.residuals.resize(count);
  return pairs;
}

}  // namespace eigenkit::mva
