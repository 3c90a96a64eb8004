// What short Lanczos runs from random vectors tell about a whole spectrum.
//
// A run builds the polynomials pⱼ for which the pⱼ(A) q are unit vectors. An eigenvector at λ can
// thus have at most the weight 1 / Σ pⱼ(λ)² in q, and beyond the Ritz values that sum only grows. A
// random q gives every eigenvector a weight near 1/n, and less than δ²/n only with a chance of
// about δ. So once the sum at a point passes n/δ², no eigenvalue lies beyond it, but for that
// chance.
#pragma once

#include "iterative/space.hpp"
#include "iterative/wanted.hpp"

namespace eigenkit {

struct SamplePlan {
  Index steps = 0;
  Index runs = 1;
  /// The first run goes on, for up to `most_steps`, until it shows whether the spectrum lies in
  /// here.
  Interval expected{-kInfinity, kInfinity};
  Index most_steps = 0;
};

enum class Verdict : std::uint8_t { Inside, Outside, Undecided };

struct SpectrumSample {
  struct Node {
    double value;
    /// Its share of the density of states.
    double weight;
  };

  /// The Ritz values of all the runs, ascending.
  std::vector<Node> nodes;
  /// Encloses the spectrum, with a margin.
  Interval bounds;
  Verdict verdict = Verdict::Inside;
  Index steps = 0;

  /// The point below which that share of the eigenvalues lies.
  [[nodiscard]] double quantile(double share) const;
  /// The largest Ritz value in size, which is at most the norm.
  [[nodiscard]] double norm() const;
  /// Makes this the sample of the negated operator.
  void negate();
};

/// Samples a Hermitian operator in the orthogonal complement of `deflated`.
template <Scalar T>
SpectrumSample sample_spectrum(Space<T>& space, Operator<T>& op, const SamplePlan& plan,
                               ConstMatrixView<T> deflated = {});

}  // namespace eigenkit
