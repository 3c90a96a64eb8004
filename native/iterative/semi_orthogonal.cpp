#include "iterative/semi_orthogonal.hpp"

#include "blas/blas.hpp"

namespace eigenkit {

/// Estimates run well above the true overlaps, so up to this many roundings need no mending.
constexpr double kHarmlessRoundings = 512;

template <Scalar T>
SemiOrthogonalBasis<T>::SemiOrthogonalBasis(Space<T>& space, Index capacity,
                                            Reorthogonalization settings)
    : space_(space),
      settings_(settings),
      vectors_(space.allocate(capacity)),
      noise_(kEpsilon<T> * std::min(std::sqrt(space.dimension()) / 2 + 1, 16.0)) {}

template <Scalar T>
void SemiOrthogonalBasis<T>::begin(Index locked) {
  locked_ = locked;
  overlaps_.clear();
  owed_.clear();
  worst_ = 0;
}

/// The runs of overlaps above η that hold one above δ.
template <Scalar T>
std::vector<Range> SemiOrthogonalBasis<T>::polluted() const {
  std::vector<Range> ranges;
  const double eta = std::min(settings_.eta, settings_.delta);
  for (Index i = 0, count = std::ssize(overlaps_); i < count; ++i) {
    if (std::abs(overlaps_[i]) <= settings_.delta) continue;
    Range range{i, i + 1};
    while (range.begin > 0 && std::abs(overlaps_[range.begin - 1]) > eta) --range.begin;
    while (range.end < count && std::abs(overlaps_[range.end]) > eta) ++range.end;
    ranges.push_back(range);
    i = range.end;
  }
  return ranges;
}

template <Scalar T>
double SemiOrthogonalBasis<T>::purge_all() {
  const Index j = std::ssize(overlaps_);
  std::ranges::fill(overlaps_, noise_);
  return space_.orthogonalize(vectors().leading(locked_ + j), at(j));
}

template <Scalar T>
double SemiOrthogonalBasis<T>::purge(const std::vector<Range>& ranges, double size) {
  if (ranges.empty()) return size;
  const MatrixView<T> x = at(std::ssize(overlaps_));
  double lost = 0;
  for (const Range range : ranges) {
    const Index width = settings_.is_classical ? range.size() : 1;
    for (Index i = range.begin; i < range.end; i += width)
      lost = std::hypot(lost, space_.project(span({i, i + width}), x).front());
    std::fill(overlaps_.begin() + range.begin, overlaps_.begin() + range.end, noise_);
  }
  // What was taken off leaves a trace of its size times the overlaps within the basis.
  if (lost * worst_ <= noise_ * size && lost < size / 2) return space_.norm(x);
  if (lost >= size / 2) purge_all();
  return purge_all();
}

template <Scalar T>
double SemiOrthogonalBasis<T>::admit(std::vector<double> overlaps, double operator_norm) {
  const Index j = std::ssize(overlaps);
  const MatrixView<T> x = at(j);
  overlaps_ = std::move(overlaps);
  double size = 0;
  if (settings_.delta == 0) {
    size = purge_all();
  } else {
    const bool is_local = settings_.is_local_extended && j > 0;
    if (is_local) space_.project(at(j - 1), x);
    size = space_.orthogonalize(vectors().leading(locked_), x);
    const double error = noise_ * std::max(operator_norm, size);
    for (double& overlap : overlaps_)
      overlap = size > 0 ? (overlap + std::copysign(error, overlap)) / size : 1;
    if (is_local) overlaps_.back() = noise_;
    const bool is_follower = !owed_.empty();
    size = purge(std::exchange(owed_, {}), size);
    const std::vector<Range> ranges = polluted();
    size = purge(ranges, size);
    if (!is_follower) owed_ = ranges;
  }
  if (size <= kEpsilon<T> * operator_norm || locked_ + j >= space_.dimension()) {
    space_.draw_direction(vectors().leading(locked_ + j), x);
    size = 0;
    if (const double left = purge_all(); left > 0) space_.scale(1 / left, x);
  } else {
    space_.scale(1 / size, x);
  }
  for (const double overlap : overlaps_) worst_ = std::max(worst_, std::abs(overlap));
  overlaps_.push_back(1);
  return size;
}

template <Scalar T>
void SemiOrthogonalBasis<T>::rotate(ConstMatrixView<double> c) {
  const MatrixView<T> basis = span({0, c.rows});
  const Buffer<T> typed(c.rows, c.cols);
  convert(c, typed.view());
  if (worst_ > kHarmlessRoundings * kEpsilon<T>) {
    // Q = basis R⁻¹, where RᴴR is the Gram matrix.
    const Buffer<T> r(c.rows, c.rows);
    space_.overlap(basis, basis, r.view());
    if (!blas::cholesky(r.view()))
      blas::solve_triangular(blas::Side::Left, Op::None, r.view(), typed.view());
    worst_ = noise_;
  }
  space_.operations().rotate(basis, typed.view());
  overlaps_.assign(c.cols, worst_);
  overlaps_.back() = 1;
  owed_.clear();
}

template <Scalar T>
void SemiOrthogonalBasis<T>::rotate_and_carry(ConstMatrixView<double> c) {
  overlaps_.resize(c.rows);
  const double left = settings_.delta > 0 ? purge_all() : 1;
  rotate(c);
  space_.operations().mix(left > 0 ? 1 / left : 0, at(c.rows), 0, at(c.cols));
  overlaps_.assign(c.cols, noise_);
  overlaps_.push_back(1);
}

#define INSTANTIATE(T) template class SemiOrthogonalBasis<T>;
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
