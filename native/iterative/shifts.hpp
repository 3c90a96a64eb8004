// Where to put a shift, and the factors of A − σB there.
//
// A shift serves the next wanted values if it is close to them for their size, and if no other
// value lies behind it unaccounted for. The signs of the pivots of A − σB count the values behind σ
// (Sylvester's law of inertia), so trial factors can vouch for any guess.
#pragma once

#include "iterative/transformation.hpp"
#include "operators/envelope_factor.hpp"

namespace eigenkit {

/// The edge of what has been found, moving up the spectrum (`side` 1) or down.
struct Frontier {
  double side = 1;
  /// Where it set out, and how many unwanted values lie behind that.
  double origin = -side * kInfinity;
  Index passed = 0;
};

/// Each holds an eigenvalue that has been found.
using Enclosures = std::vector<Interval>;

template <Scalar T>
class Shifts {
 public:
  explicit Shifts(Pencil<T>& pencil);

  [[nodiscard]] FactorCosts costs(bool is_definite) const;
  [[nodiscard]] Index band_width() const { return plan_.ordering.band_width; }
  /// The side on which the whole spectrum may lie, to judge by the diagonal; or zero.
  [[nodiscard]] double likely_side(double target) const;

  /// For the values nearest to `target`, which may be one of them. One-sided if they all are.
  ShiftedInverse<T> near(double target, double tol);

  /// For the next values beyond a frontier, the first of which may be in `guess`.
  std::optional<ShiftedInverse<T>> behind(const Frontier& frontier, const Enclosures& found,
                                          std::optional<Interval> guess);

  /// The end of larger magnitude, if all values have one sign.
  std::optional<Frontier> from_outer_end();

  /// The frontier that sets out towards zero from `origin`, if the values behind can be counted.
  std::optional<Frontier> towards_zero(double origin, const Enclosures& found);

 private:
  /// The values behind `shift`, unless they are more than `most`.
  std::optional<Index> count_behind(double side, double shift, Index most);
  template <class Factors>
  std::shared_ptr<Factors> assemble(double side, double shift, double bytes);
  ShiftedInverse<T> invert(double side, double shift);
  [[nodiscard]] double least_step() const;

  Pencil<T>& pencil_;
  InversePlan plan_;
  /// The last trial factors, if they were definite.
  std::optional<ShiftedInverse<T>> definite_;
};

/// Throws `InvalidArgument` unless `solve` inverts A − shift B, to well above rounding level.
template <Scalar T>
void require_inverse(Pencil<T>& pencil, Operator<T>& solve, double shift, double tol);

}  // namespace eigenkit
