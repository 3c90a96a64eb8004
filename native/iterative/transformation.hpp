// Spectral transformations: the operator M⁻¹N that a method sees in place of the pencil, which has
// the same eigenvectors and is Hermitian in the metric of B.
//
//     none               B⁻¹A             μ = λ
//     shift-and-invert   ±(A − σB)⁻¹B     μ = ±1 / (λ − σ)
//
// The third, the polynomial of `filter.hpp`, applies on top of either. A method finds the μ at one
// end, to an accuracy relative to the largest of them. The transformation says what that means for
// λ.
#pragma once

#include "iterative/pencil.hpp"
#include "iterative/wanted.hpp"

namespace eigenkit {

/// Whether values that far apart may be the same, for a mode of that `Fit::scale`.
template <Scalar T>
bool is_indistinct(double distance, double scale) {
  return std::abs(distance) <= 4 * kDefaultTolerance<T> * scale;
}

/// How a value θ stands to the eigenvalues that were not found.
struct Standing {
  /// None of them is nearer to θ than this.
  double gap = 0;
  /// Nor more wanted than θ by more than this.
  double doubt = 0;
};

/// Of z = M⁻¹r, where r is the part of a residual that points away from all the vectors found.
struct Correction {
  /// ‖z‖ in the metric of B, and |rᴴz|.
  double norm = 0;
  double energy = 0;
};

template <Scalar T>
class Transformation {
 public:
  virtual ~Transformation() = default;

  virtual Operator<T>& op() = 0;
  [[nodiscard]] virtual End end() const = 0;
  /// A number to take the μ nearest to, in place of an end. Only the dense solver can.
  [[nodiscard]] virtual std::optional<double> centre() const { return {}; }
  [[nodiscard]] virtual std::optional<double> shift() const { return {}; }
  [[nodiscard]] virtual std::optional<InverseKind> inverse_kind() const = 0;
  /// The vectors solved for with the shifted matrix.
  [[nodiscard]] virtual Index solves() const { return 0; }

  /// The scale of a mode whose value rounding cannot tell from `value`, if one is known; or zero.
  [[nodiscard]] virtual double scale_beside(double /*value*/) const { return 0; }
  /// |μ|.
  [[nodiscard]] double magnitude(double value) const {
    const std::optional<double> sigma = shift();
    return sigma ? 1 / std::abs(value - *sigma) : std::abs(value);
  }
  /// What the residuals of M⁻¹N must meet, for pairs of that `Fit::scale` to meet `tol`.
  [[nodiscard]] virtual Tolerance tolerance(double tol, double scale) const = 0;
  /// z = M⁻¹r.
  virtual void correct(ConstMatrixView<T> r, MatrixView<T> z) = 0;
  /// `beyond` is the highest merit that the μ which were not found can have, and `blur` what
  /// rounding may have moved their λ by.
  [[nodiscard]] virtual Standing standing(double value, double beyond, double blur) const = 0;
  /// How far the Rayleigh quotient `value` may be from an eigenvalue: of the order of the
  /// correction, or of its square over the gap (Kato and Temple). Infinite if it says nothing.
  [[nodiscard]] virtual double error(double value, Correction correction, double gap) const = 0;
};

template <Scalar T>
std::unique_ptr<Transformation<T>> untransformed(Pencil<T>& pencil, End end,
                                                 std::optional<double> centre = {});

template <Scalar T>
struct ShiftedInverse {
  /// Of A − σB, times the side if there is one.
  std::shared_ptr<Operator<T>> inverse;
  InverseKind kind = InverseKind::Caller;
  double shift = 0;
  /// 1 or −1 if the wanted values are the next above or below σ, and 0 if they are the nearest to
  /// `target`.
  double side = 0;
  double target = shift;
  /// The scale of the modes nearest to σ, if σ is among their values as far as rounding can tell.
  double singular_scale = 0;
};

template <Scalar T>
std::unique_ptr<Transformation<T>> shift_and_invert(Pencil<T>& pencil, ShiftedInverse<T> shifted);

}  // namespace eigenkit
