// One iteration of each NMF algorithm.
#pragma once

#include "mva/nmf.hpp"

namespace eigenkit::mva {

class Iteration {
 public:
  virtual ~Iteration() = default;

  virtual void advance() = 0;

  /// ‖Y − W Hᵀ‖ / ‖Y‖ or KL(Y ‖ W Hᵀ) / ‖Y‖, in the units of the scaled Y. Unless `is_final`, it
  /// may be taken from products that `advance` has left.
  virtual double objective(bool is_final) = 0;

  [[nodiscard]] virtual bool is_divergence() const { return false; }
};

/// It refers to its arguments. Given parameters are for the caller's Y, and are converted.
std::unique_ptr<Iteration> make_iteration(const Context& context, Counts& y,
                                          const NmfOptions& options, Factors factors);

/// Newton steps, which nearly parallel components do not slow, and then coordinate descent,
/// which moves any entry that can gain. It never raises ‖Y − W Hᵀ‖.
std::unique_ptr<Iteration> make_sure_descent(const Context& context, Counts& y, Factors factors);

/// Whether the algorithm adds a lasting penalty to ½‖Y − W Hᵀ‖², and what that is for `h`.
bool has_penalty(const NmfOptions& options);
double penalty_of(const Context& context, const Counts& y, const NmfOptions& options,
                  ConstMatrixView<double> h);

inline bool lowers_divergence(NmfAlgorithm algorithm) {
  return algorithm == NmfAlgorithm::NmfKl || algorithm == NmfAlgorithm::Snmf;
}

/// Whether a multiplicative rule updates that factor, so that its zeros stay.
bool keeps_zeros(NmfAlgorithm algorithm, Factor side);

/// Gives the columns of W the length or sum that the algorithm keeps, if any, and leaves W Hᵀ as it
/// is.
void normalize_w(const Context& context, NmfAlgorithm algorithm, Factors factors);

/// Whether the algorithm gives the columns of W unit length or unit sum.
inline bool normalizes_w(NmfAlgorithm algorithm) {
  return algorithm == NmfAlgorithm::Snmf || algorithm == NmfAlgorithm::FastHals;
}

}  // namespace eigenkit::mva
