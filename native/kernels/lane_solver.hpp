// Small Hermitian eigenproblems, one in each SIMD lane: Householder reduction, then QL iteration.
//
// All lanes take the same steps. A lane that has converged is masked until the others have, so its
// result does not depend on its neighbours. The shift is explicit, because a sweep then starts
// afresh by itself at a zero off-diagonal entry, wherever each lane's matrix happens to split.
//
// Every error is relative to the whole matrix, but for a 2 × 2. So a matrix whose rows differ
// widely in size is declined, for the general solver to split into blocks or follow down its
// grades.
#pragma once

#include "kernels/lane_number.hpp"

namespace eigenkit::simd {

template <class Isa, Scalar T>
class LaneSolver {
  using N = LaneNumber<Isa, T>;
  using R = Real<T>;
  using Vector = typename N::Vector;

  /// Convergence is cubic, and takes two or three.
  static constexpr int kMaxSweeps = 60;
  /// The least size of a row that is not zero, as a part of the largest.
  static constexpr R kLeastRow = R{1} / 256;
  /// The same in a 2 × 2, where only underflow is to be feared.
  static constexpr R kLeastRowOfTwo = kEpsilon<T>;

 public:
  explicit LaneSolver(const LaneProblems<T>& problems)
      : problems_(problems), n_(problems.order), work_(reinterpret_cast<N*>(problems.work)) {}

  std::uint32_t run() {
    gather();
    symmetrize_and_scale();
    for (Index j = 0; j < n_; ++j) eliminate(j);
    diagonalize();
    for (Index j = 0; problems_.wants_vectors && j < n_; ++j) finish_vector(&z(0, j));
    return scatter();
  }

 private:
  [[nodiscard]] N& a(Index i, Index j) const { return work_[i + j * n_]; }
  [[nodiscard]] N& z(Index i, Index j) const { return a(i, n_ + j); }
  [[nodiscard]] N& tau(Index j) const { return a(j, 2 * n_); }
  [[nodiscard]] N& w(Index i) const { return a(i, 2 * n_ + 1); }
  [[nodiscard]] Vector& d(Index j) const { return a(j, 2 * n_ + 2).parts[0]; }
  [[nodiscard]] Vector& e(Index j) const { return a(j, 2 * n_ + 3).parts[0]; }
  EIGENKIT_INLINE static Vector all(R x) { return Pack<Isa, R>::splat(x); }

  /// z = the matrices as they are stored. Spare lanes repeat the last one.
  void gather() const {
    const Index reals = n_ * n_ * kParts<T>;
    const R* sources[N::kLanes];
    for (int lane = 0; lane < N::kLanes; ++lane) {
      sources[lane] =
          parts_of(problems_.matrices) + std::min<Index>(lane, problems_.count - 1) * reals;
    }
    for (Index k = 0; k < reals; ++k) {
      Vector entries{};
      EIGENKIT_UNROLL(16)
      for (int lane = 0; lane < N::kLanes; ++lane) entries[lane] = sources[lane][k];
      work_[n_ * n_ + k / kParts<T>].parts[k % kParts<T>] = entries;
    }
  }

  /// a = the lower triangles, with entries below two in size. Lanes that are declined become zero.
  void symmetrize_and_scale() {
    const bool is_row_major = problems_.is_row_major;
    Vector largest{};
    Vector gap{};
    for (Index i = 0; i < n_; ++i) d(i) = Vector{};  // The size of each row.
    Vector least = all(std::numeric_limits<R>::max());
    for (Index j = 0; j < n_; ++j) {
      Vector size = d(j);
      for (Index i = j; i < n_; ++i) {
        N lower = is_row_major ? z(j, i) : z(i, j);
        N upper = (is_row_major ? z(i, j) : z(j, i)).conjugate();
        if (i > j && problems_.triangle == Triangle::Upper) lower = upper;
        if (i > j && problems_.triangle == Triangle::Lower) upper = lower;
        const N step = upper - lower;
        a(i, j) = lower + step * all(0.5);
        size = N::max(size, lower.largest_part());
        d(i) = N::max(d(i), lower.largest_part());
        gap = N::max(gap, step.largest_part());
        declined_ += step.re() * 0 + step.im() * 0;  // Not zero if it has met an infinity or a NaN.
      }
      largest = N::max(largest, size);
      size = size == 0 ? least : size;
      least = size < least ? size : least;
    }
    constexpr R kMargin = 1 / kEpsilon<T>;
    declined_ =
        gap > problems_.asymmetry * (least < largest ? least : largest) ? all(1) : declined_;
    declined_ = least < (n_ == 2 ? kLeastRowOfTwo : kLeastRow) * largest ? all(1) : declined_;
    largest = largest == 0 ? all(1) : largest;
    declined_ = largest < std::numeric_limits<R>::min() * kMargin ? all(1) : declined_;
    declined_ = largest > std::numeric_limits<R>::max() / kMargin ? all(1) : declined_;
    declined_ = declined_ == 0 ? all(0) : all(1);

    unit_ = N::binade(largest);
    const Vector factor = 1 / unit_;
    for (Index j = 0; j < n_; ++j) {
      for (Index i = j; i < n_; ++i)
        a(i, j) = N{}.where_greater(declined_, all(0), a(i, j) * factor);
    }
  }

  /// Clears column j with H = I − τ v vᴴ as in `make_reflector`, and leaves v there.
  void eliminate(Index j) const {
    d(j) = a(j, j).re();
    e(j) = Vector{};
    if (j + 1 == n_) return;
    N* const v = &a(0, j);
    const N alpha = v[j + 1];
    Vector rest = alpha.im() * alpha.im();
    for (Index i = j + 2; i < n_; ++i) rest += v[i].squared_magnitude();
    const Vector negligible = all(std::numeric_limits<R>::min() / kEpsilon<T>);
    const Vector length = N::sqrt(alpha.re() * alpha.re() + rest);
    const Vector beta = alpha.re() < 0 ? length : -length;
    const N pivot = alpha - N::from(beta);
    const N inverse =
        (pivot.conjugate() * (1 / pivot.squared_magnitude())).where_greater(rest, negligible, {});
    const N t = tau(j) = (pivot * (-1 / beta)).where_greater(rest, negligible, {});
    e(j) = rest > negligible ? beta : alpha.re();
    v[j + 1] = N::from(all(1));
    for (Index i = j + 2; i < n_; ++i) v[i] = v[i] * inverse;

    // w = τ A v − ½ |τ|² (vᴴA v) v;  A ← A − v wᴴ − w vᴴ
    for (Index i = j + 1; i < n_; ++i) w(i) = N{};
    Vector form{};
    for (Index k = j + 1; k < n_; ++k) {
      const N vk = v[k];
      N sum = w(k) + vk * a(k, k).re();
      for (Index i = k + 1; i < n_; ++i) {
        sum = sum + a(i, k).conjugate() * v[i];
        w(i) = w(i) + a(i, k) * vk;
      }
      form += (vk.conjugate() * sum).re();
      w(k) = t * sum;
    }
    const Vector half = t.squared_magnitude() * form / 2;
    for (Index i = j + 1; i < n_; ++i) w(i) = w(i) - v[i] * half;
    for (Index k = j + 1; k < n_; ++k) {
      const N vk = v[k].conjugate();
      const N wk = w(k).conjugate();
      for (Index i = k; i < n_; ++i) a(i, k) = a(i, k) - v[i] * wk - w(i) * vk;
    }
  }

  /// d = the eigenvalues of the tridiagonal matrix, and z = its eigenvectors.
  void diagonalize() {
    Vector tolerance{};
    for (Index j = 0; j < n_; ++j) {
      tolerance = N::max(tolerance, kEpsilon<T> * (N::abs(d(j)) + N::abs(e(j))));
      for (Index i = 0; problems_.wants_vectors && i < n_; ++i)
        z(i, j) = N::from(all(i == j ? 1 : 0));
    }
    for (Index top = 0; top + 2 < n_; ++top) {
      for (int sweeps = 0;; ++sweeps) {
        const Vector is_open = N::abs(e(top)) > tolerance ? all(1) : all(0);
        if (Pack<Isa, R>::sum(is_open) == 0) break;
        if (sweeps == kMaxSweeps) {
          declined_ += is_open;
          break;
        }
        sweep(top, is_open, tolerance);
      }
    }
    if (n_ > 1) rotate_last_two();
  }

  /// Jacobi's rotation, through the smaller angle. It moves each diagonal entry by e tan θ, so the
  /// smaller value is not what is left of a difference with the larger.
  void rotate_last_two() const {
    const Index top = n_ - 2;
    const Vector delta = (d(top + 1) - d(top)) / 2;
    const Vector radius = N::sqrt(delta * delta + e(top) * e(top));
    const Vector slope = e(top) / (delta < 0 ? delta - radius : delta + radius);
    const Vector tangent = radius > std::sqrt(std::numeric_limits<R>::min()) ? slope : all(0);
    d(top) -= tangent * e(top);
    d(top + 1) += tangent * e(top);
    if (!problems_.wants_vectors) return;
    const Vector c = 1 / N::sqrt(1 + tangent * tangent);
    rotate(&z(0, top), &z(0, top + 1), c, c * tangent);
  }

  /// T − σ I = Q L and T ← L Q + σ I on the rows from `top` down, with Wilkinson's shift σ.
  void sweep(Index top, Vector is_open, Vector tolerance) const {
    const auto set = [is_open](Vector& x, Vector value)
                         __attribute__((always_inline)) { x = is_open > 0 ? value : x; };
    const Vector delta = (d(top + 1) - d(top)) / 2;
    const Vector radius = N::sqrt(delta * delta + e(top) * e(top));
    const Vector shift = d(top) - e(top) * e(top) / (delta < 0 ? delta - radius : delta + radius);
    const Vector floor = is_open > 0 ? tolerance : all(std::numeric_limits<R>::infinity());

    Vector p = d(n_ - 1) - shift;
    Vector c = all(1);
    Vector s{};
    for (Index i = n_ - 2; i >= top; --i) {
      const Vector size = N::abs(e(i));
      const Vector coupling = size > floor ? e(i) : all(0);
      const Vector g = c * coupling;
      const Vector h = c * p;
      const Vector r = N::sqrt(p * p + coupling * coupling);
      const Vector inverse = 1 / r;
      set(e(i + 1), s * (size > floor ? r : p));
      c = size > floor ? p * inverse : all(1);
      s = size > floor ? coupling * inverse : all(0);
      const Vector shifted = d(i) - shift;
      p = c * shifted - s * g;
      set(d(i + 1), shift + (h + s * (c * g + s * shifted)));
      if (problems_.wants_vectors) rotate(&z(0, i), &z(0, i + 1), c, s);
    }
    set(e(top), s * p);
    set(d(top), shift + c * p);
  }

  EIGENKIT_INLINE void rotate(N* left, N* right, Vector c, Vector s) const {
    for (Index k = 0, n = n_; k < n; ++k) {
      const Vector x = left[k].re();
      const Vector y = right[k].re();
      left[k].parts[0] = c * x - s * y;
      right[k].parts[0] = s * x + c * y;
    }
  }

  /// x ← H₀ H₁ … x, turned so that its largest entry is real and positive.
  void finish_vector(N* x) const {
    for (Index j = n_ - 2; j >= 0; --j) {
      const N* const v = &a(0, j);
      N overlap{};
      for (Index i = j + 1; i < n_; ++i) overlap = overlap + v[i].conjugate() * x[i];
      overlap = tau(j) * overlap;
      for (Index i = j + 1; i < n_; ++i) x[i] = x[i] - v[i] * overlap;
    }
    Vector tied{};
    for (Index i = 0; i < n_; ++i)
      tied = N::max(tied, problems_.tied_square * x[i].squared_magnitude());
    N pivot{};
    Vector place{};
    for (Index i = n_ - 1; i >= 0; --i) {
      const Vector square = x[i].squared_magnitude();
      pivot = x[i].where_greater(square, tied, pivot);
      place = square > tied ? all(static_cast<R>(i)) : place;
    }
    const N turn = RealScalar<T> ? N::from(pivot.re() < 0 ? all(-1) : all(1))
                                 : pivot.conjugate() * (1 / N::sqrt(pivot.squared_magnitude()));
    for (Index i = 0; i < n_; ++i) {
      const N entry = x[i] * turn;
      x[i] = N::from(entry.re(), place == static_cast<R>(i) ? all(0) : entry.im());
    }
  }

  /// Writes the eigenpairs in ascending order. Returns the lanes that were declined.
  [[nodiscard]] std::uint32_t scatter() const {
    for (Index j = 0; j < n_; ++j) {
      Vector rank{};
      for (Index i = 0; i < j; ++i) rank += d(i) <= d(j) ? all(1) : all(0);
      for (Index i = j + 1; i < n_; ++i) rank += d(i) < d(j) ? all(1) : all(0);
      e(j) = rank;
    }
    std::uint32_t declined = 0;
    for (int lane = 0; lane < problems_.count; ++lane) {
      if (declined_[lane] != 0) {
        declined |= 1U << lane;
        continue;
      }
      for (Index j = 0; j < n_; ++j) {
        const Index place = lane * n_ + static_cast<Index>(e(j)[lane]);
        problems_.values[place] = d(j)[lane] * unit_[lane] + R{0};
        if (!problems_.wants_vectors) continue;
        R* const column = parts_of(problems_.matrices + place * n_);
        for (Index k = 0; k < n_ * kParts<T>; ++k)
          column[k] = z(k / kParts<T>, j).parts[k % kParts<T>][lane];
      }
    }
    return declined;
  }

  Vector declined_{};
  /// What the matrices have been divided by.
  Vector unit_{};
  const LaneProblems<T> problems_;
  const Index n_;
  N* const work_;
};

template <class Isa, Scalar T>
std::uint32_t solve_lanes(const LaneProblems<T>& problems) {
  return LaneSolver<Isa, T>(problems).run();
}

}  // namespace eigenkit::simd
