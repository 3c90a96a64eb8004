// What is left of the analysed matrix X = C + 1 μᵀ, where C is centred, once its leading components
// V are out: X P, with P = I − V Vᵀ.
//
// Subtracting X V Vᵀ leaves errors of ε σ₁, which bury the rest if the mean, or a few channels, are
// far larger than it. Neither has to cancel:
//
// - The mean is kept apart from C. If it makes up the component v, then XᵀX v = λ v gives what is
//   left of it from C alone: P μ = −P CᵀC v / (n μᵀv).
// - A channel of C P errs by ε times its own former size. The k channels in which V is largest are
//   therefore dropped, and made anew from the others by C P V = 0.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "dense/context.hpp"

namespace eigenkit::mva {

/// Eigenvalues of XᵀX, in the units of a `Standardized`.
struct ScatterSpectrum {
  std::vector<double> values{};
  double trace = 0;
  /// Values up to this are rounding errors of the method.
  double blur = 0;
  /// Whether their vectors are orthonormal for certain.
  bool is_orthonormal = false;
};

/// Any x with Vᵀx = 0 has the entries Wᵀx in these channels. Their own rows of W are zero.
struct Pivots {
  std::vector<Index> channels;
  Buffer<double> w;
};

/// x ← P x, with a small relative error in every row.
void project_out(ConstMatrixView<double> v, const Pivots& pivots, MatrixView<double> x);

class Remainder {
 public:
  virtual ~Remainder() = default;
  Remainder(const Remainder&) = delete;
  Remainder& operator=(const Remainder&) = delete;

  /// Finds leading pairs of the remainder whose values lie close enough to trust, and above `blur`.
  using Round = std::function<std::vector<double>(MatrixView<double> vectors, double blur)>;

  /// Continues `spectrum`, whose vectors are the first of `v`, as far as rounding errors allow.
  void complete(ScatterSpectrum& spectrum, MatrixView<double> v, const Round& round);

 protected:
  /// `errors` has the eigenvalue that rounding can add in each channel of C.
  Remainder(const Context& context, Index samples, std::vector<double> mean,
            std::vector<double> errors)
      : context_(context),
        samples_(static_cast<double>(samples)),
        mean_(std::move(mean)),
        errors_(std::move(errors)) {}

  /// g = CᵀC v.
  virtual void multiply(ConstMatrixView<double> v, MatrixView<double> g) = 0;
  /// C ← C P, where `v` has all the components so far.
  virtual void project(ConstMatrixView<double> v, const Pivots& pivots) = 0;

  const Context& context_;
  double samples_;
  std::vector<double> mean_;

 private:
  void polish(MatrixView<double> v, Index first);
  void remove(ConstMatrixView<double> v, Index first, double largest);

  std::vector<double> errors_;
};

}  // namespace eigenkit::mva
