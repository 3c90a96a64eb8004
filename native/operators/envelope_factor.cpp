#include "operators/envelope_factor.hpp"

#include "blas/blas.hpp"
#include "dense/cholesky.hpp"
#include "operators/entries.hpp"
#include "operators/rates.hpp"

namespace eigenkit {
namespace {

constexpr Index kWidestPanel = 64;
/// The height from which the update by a panel is worth a second thread.
constexpr Index kSharedHeight = 256;

Index envelope_panel_width(Index band_width) {
  return std::clamp<Index>(round_up(band_width / 12, 8), 8, kWidestPanel);
}

/// Calls `body(columns, height)` for each panel.
template <class Body>
void for_each_panel(const Ordering& ordering, const Body& body) {
  const Index n = std::ssize(ordering.position);
  const Index width = envelope_panel_width(ordering.band_width);
  for (Index first = 0; first < n; first += width) {
    const Range columns{first, std::min(first + width, n)};
    body(columns, ordering.reach[columns.end - 1] - first);
  }
}

template <Scalar T>
double substitution_seconds(double entries, Index order, Index columns) {
  constexpr double kSecondsPerRow = 1e-8;
  return 2 * rates::dense_product<T>(entries, static_cast<double>(columns)) +
         kSecondsPerRow * static_cast<double>(order * columns);
}

}  // namespace

template <Scalar T>
FactorCosts EnvelopeFactor<T>::costs(const Ordering& ordering) {
  double entries = 0;
  double products = 0;
  for_each_panel(ordering, [&](Range columns, Index height) {
    entries += static_cast<double>(columns.size() * height);
    products += static_cast<double>(columns.size()) * std::pow(height, 2);
  });
  const double bytes = entries * sizeof(T);
  return {bytes, products / rates::kProductRate<T> + 10 * bytes / rates::kBytesPerSecond,
          substitution_seconds<T>(entries, std::ssize(ordering.position), 1)};
}

template <Scalar T>
double EnvelopeFactor<T>::seconds(Index columns) const {
  return substitution_seconds<T>(static_cast<double>(storage_.view().rows), this->rows(), columns);
}

template <Scalar T>
EnvelopeFactor<T>::EnvelopeFactor(const Context& context, const Ordering& ordering)
    : Operator<T>(std::ssize(ordering.position), std::ssize(ordering.position)),
      context_(context),
      position_(ordering.position),
      band_width_(ordering.band_width),
      panel_width_(envelope_panel_width(band_width_)),
      storage_(static_cast<Index>(costs(ordering).bytes / sizeof(T))),
      pivots_(this->rows()) {
  T* next = storage_.data();
  for_each_panel(ordering, [&](Range columns, Index height) {
    panels_.push_back({columns, packed_view(next, height, columns.size())});
    next += height * columns.size();
  });
  context.team.for_each_range(std::ssize(panels_), kWidestPanel, [&](Range range, int /*slot*/) {
    context.monitor.checkpoint();
    for (Index k = range.begin; k < range.end; ++k) set_zero(panels_[k].entries);
  });
}

template <Scalar T>
T& EnvelopeFactor<T>::at(Index i, Index j) const {
  const Panel& panel = panels_[j / panel_width_];
  return panel.entries(i - panel.columns.begin, j - panel.columns.begin);
}

template <Scalar T>
void EnvelopeFactor<T>::add(const Operand<T>& a, Real<T> factor) {
  for_each_stored(context_, a, [&](Index i, Index j, T entry, bool /*is_mirrored*/, Index) {
    if (position_[i] <= position_[j]) at(position_[j], position_[i]) += factor * conjugate(entry);
  });
}

template <Scalar T>
void EnvelopeFactor<T>::add_identity(Real<T> factor) {
  for (Index i = 0; i < this->rows(); ++i) at(i, i) += factor;
}

/// C₂₂ ← C₂₂ − L₂₁ D L₂₁ᴴ, for the part L₂₁ of that panel below its own columns.
template <Scalar T>
void EnvelopeFactor<T>::update_beyond(Index index) {
  const auto [columns, entries] = panels_[index];
  const MatrixView<T> below = entries.row_range({columns.size(), entries.rows});
  const MatrixView<T> weighted = scratch_.view(below.cols, below.rows);
  for (Index i = 0; i < below.rows; ++i) {
    for (Index j = 0; j < below.cols; ++j)
      weighted(j, i) = pivots_[columns.begin + j] * conjugate(below(i, j));
  }
  const Team team = context_.team.only_if(below.rows >= kSharedHeight);
  team.for_each(ceil_div(below.rows, panel_width_), [&](Index k, int /*slot*/) {
    context_.monitor.checkpoint();
    const Range part{k * panel_width_, std::min((k + 1) * panel_width_, below.rows)};
    const MatrixView<T> left = below.row_range({part.begin, below.rows});
    blas::multiply(Op::None, left, weighted.columns(part),
                   panels_[index + 1 + k].entries.block(0, 0, left.rows, part.size()),
                   Accumulate::Subtract);
  });
}

/// `take_pivot(k, column, floor)` sees column k from its diagonal entry down, which is lost in
/// rounding if it is below `floor`. It returns the pivot, or nothing to give up.
template <Scalar T>
template <class TakePivot>
bool EnvelopeFactor<T>::factor(const TakePivot& take_pivot) {
  const Kernels<T>& kernels = context_.kernels<T>();
  std::vector<Real<T>> floors(this->rows());
  for (Index k = 0; k < this->rows(); ++k) floors[k] = pivot_floor(band_width_, std::abs(at(k, k)));
  std::array<T, kWidestPanel> row{};
  for (Index index = 0; index < std::ssize(panels_); ++index) {
    context_.monitor.advance(static_cast<double>(index), static_cast<double>(panels_.size()));
    const auto [columns, entries] = panels_[index];
    for (Index j = 0; j < columns.size(); ++j) {
      const Index k = columns.begin + j;
      const MatrixView<T> rest = entries.row_range({j, entries.rows});
      for (Index i = 0; i < j; ++i) row[i] = pivots_[columns.begin + i] * conjugate(rest(0, i));
      kernels.subtract_combination(rest.leading(j), row.data(), rest.column(j));
      const std::optional<Real<T>> pivot = take_pivot(k, rest.at(j), floors[k]);
      if (!pivot) return false;
      pivots_[k] = *pivot;
      kernels.scale(rest.rows, T{1 / *pivot}, rest.column(j), rest.column(j));
    }
    update_beyond(index);
  }
  return true;
}

template <Scalar T>
std::optional<Index> EnvelopeFactor<T>::factor_definite() {
  Index last = 0;
  const bool is_definite = factor([&](Index k, MatrixView<T> column, Real<T> floor) {
    last = k;
    const Real<T> pivot = std::real(*column.data);
    const bool is_positive = pivot > std::max(floor, std::numeric_limits<Real<T>>::min());
    return is_positive ? std::optional(pivot) : std::nullopt;
  });
  if (is_definite) return std::nullopt;
  return std::ranges::find(position_, last) - position_.begin();
}

template <Scalar T>
std::optional<Index> EnvelopeFactor<T>::count_negative(Index most,
                                                       std::span<const double> row_sizes) {
  // What may still be subtracted from each diagonal entry, with half of its digits left. More does
  // no harm if it stays in the pivot, rather than cancels.
  std::vector<double> room(row_sizes.size());
  for (Index i = 0; i < this->rows(); ++i)
    room[position_[i]] = row_sizes[i] / std::sqrt(kEpsilon<T>);
  Index negative = 0;
  const bool is_counted = factor([&](Index k, MatrixView<T> column, Real<T> floor) {
    const Real<T> least = std::max(floor, std::numeric_limits<Real<T>>::min());
    Real<T> pivot = std::real(*column.data);
    if (!(pivot > least)) pivot = std::min(pivot, -least);
    negative += pivot < 0 ? 1 : 0;
    for (Index i = 1; i < column.rows; ++i) {
      const double size = std::abs(column(i, 0));
      room[k + i] -= size / std::abs(pivot) * size;
    }
    const bool is_trusted = room[k] + std::abs(pivot) / std::sqrt(kEpsilon<T>) > 0;
    return negative <= most && is_trusted ? std::optional(pivot) : std::nullopt;
  });
  return is_counted ? std::optional(negative) : std::nullopt;
}

/// z ← L⁻ᴴ D⁻¹ L⁻¹ z. A panel stays in cache while it serves every column.
template <Scalar T>
void EnvelopeFactor<T>::substitute(MatrixView<T> z) const {
  const Kernels<T>& kernels = context_.kernels<T>();
  for (const auto& [columns, l] : panels_) {
    context_.monitor.checkpoint();
    for (Index c = 0; c < z.cols; ++c) {
      T* const top = &z(columns.begin, c);
      for (Index j = 0; j < l.cols; ++j) {
        for (Index i = j + 1; i < l.cols; ++i) top[i] -= l(i, j) * top[j];
      }
      kernels.subtract_combination(l.row_range({l.cols, l.rows}), top, top + l.cols);
    }
  }
  std::array<T, kWidestPanel> sums{};
  for (auto panel = panels_.rbegin(); panel != panels_.rend(); ++panel) {
    context_.monitor.checkpoint();
    const auto& [columns, l] = *panel;
    for (Index c = 0; c < z.cols; ++c) {
      T* const top = &z(columns.begin, c);
      std::fill_n(sums.data(), l.cols, T{});
      kernels.add_overlaps(l.row_range({l.cols, l.rows}), top + l.cols, sums.data());
      for (Index i = l.cols - 1; i >= 0; --i) {
        top[i] = top[i] / pivots_[columns.begin + i] - sums[i];
        for (Index j = 0; j < i; ++j) sums[j] += conjugate(l(i, j)) * top[i];
      }
    }
  }
}

template <Scalar T>
void EnvelopeFactor<T>::multiply(Op /*op*/, ConstMatrixView<T> x, MatrixView<T> y) {
  constexpr Index kColumnsAtOnce = 16;
  const Index grain = std::min(kColumnsAtOnce, ceil_div(x.cols, context_.team.size()));
  const MatrixView<T> reordered = scratch_.view(x.rows, grain * context_.team.size());
  context_.team.for_each_range(x.cols, grain, [&](Range range, int slot) {
    const MatrixView<T> z = reordered.columns_from(slot * grain).leading(range.size());
    for (Index j = 0; j < z.cols; ++j) {
      for (Index i = 0; i < z.rows; ++i) z(position_[i], j) = x(i, range.begin + j);
    }
    substitute(z);
    for (Index j = 0; j < z.cols; ++j) {
      for (Index i = 0; i < z.rows; ++i) y(i, range.begin + j) = z(position_[i], j);
    }
  });
}

#define INSTANTIATE(T) template class EnvelopeFactor<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
