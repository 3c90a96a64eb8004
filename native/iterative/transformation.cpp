#include "iterative/transformation.hpp"

#include "iterative/composed.hpp"

namespace eigenkit {
namespace {

template <Scalar T>
class Untransformed final : public Transformation<T> {
 public:
  Untransformed(Pencil<T>& pencil, End end, std::optional<double> centre)
      : pencil_(pencil), end_(end), centre_(centre) {}

  Operator<T>& op() override {
    if (!pencil_.b) return *pencil_.a.op;
    if (!product_) product_.emplace(*pencil_.metric_inverse(), *pencil_.operations, *pencil_.a.op);
    return *product_;
  }
  [[nodiscard]] End end() const override { return end_; }
  [[nodiscard]] std::optional<double> centre() const override { return centre_; }
  [[nodiscard]] std::optional<InverseKind> inverse_kind() const override {
    return product_ ? std::optional(pencil_.metric_plan().kind) : std::nullopt;
  }

  [[nodiscard]] Tolerance tolerance(double tol, double /*scale*/) const override {
    if (!pencil_.b) return {.of_norm = tol};
    // The norm of B⁻¹A grows with the condition of B, and that of the pencil does not.
    return {.absolute = tol * pencil_.stiffest(), .of_value = tol, .ceiling = tol};
  }

  void correct(ConstMatrixView<T> r, MatrixView<T> z) override {
    pencil_.b ? pencil_.metric_inverse()->apply(r, z) : pencil_.space.copy(r, z);
  }

  [[nodiscard]] Standing standing(double value, double beyond, double blur) const override {
    const double lead =
        (centre_ ? -std::abs(value - *centre_) : merit(end_, value)) - beyond - blur;
    return {std::max(lead, 0.0), std::max(-lead, 0.0)};
  }

  [[nodiscard]] double error(double /*value*/, Correction correction, double gap) const override {
    return gap > correction.norm ? correction.norm / gap * correction.norm : correction.norm;
  }

 private:
  Pencil<T>& pencil_;
  End end_;
  std::optional<double> centre_;
  std::optional<ProductOperator<T>> product_;
};

template <Scalar T>
class ShiftAndInvert final : public Transformation<T> {
 public:
  ShiftAndInvert(Pencil<T>& pencil, ShiftedInverse<T> shifted)
      : pencil_(pencil), shifted_(std::move(shifted)) {
    pencil.multiply_carefully();
    if (pencil.b) product_.emplace(*shifted_.inverse, *pencil.operations, *pencil.b->op);
  }

  Operator<T>& op() override { return product_ ? *product_ : *shifted_.inverse; }
  [[nodiscard]] End end() const override {
    return shifted_.side == 0 ? End::LargestMagnitude : End::Largest;
  }
  [[nodiscard]] std::optional<double> shift() const override { return shifted_.shift; }
  [[nodiscard]] std::optional<InverseKind> inverse_kind() const override { return shifted_.kind; }
  [[nodiscard]] Index solves() const override { return shifted_.inverse->products(); }

  [[nodiscard]] double scale_beside(double value) const override {
    const double scale = shifted_.singular_scale;
    return is_indistinct<T>(value - shifted_.shift, scale) ? scale : 0;
  }

  /// Each μ to `tol` of itself; or to the ε scale μ² by which rounding the factors has moved it.
  [[nodiscard]] Tolerance tolerance(double tol, double scale) const override {
    return {.of_norm = kEpsilon<T> * kEpsilon<T>,
            .of_value = tol / 4,
            .of_square = std::min<double>(tol, 2 * kEpsilon<T>) * scale};
  }

  void correct(ConstMatrixView<T> r, MatrixView<T> z) override {
    shifted_.inverse->apply(r, z);
    if (shifted_.side < 0) pencil_.space.scale(-1, z);
  }

  [[nodiscard]] Standing standing(double value, double beyond, double blur) const override {
    if (beyond <= 0) return {kInfinity, 0};
    const double distance = std::abs(value - shifted_.shift);
    if (shifted_.side * (value - shifted_.shift) < -blur) return {0, kInfinity};
    const double lead = 1 / beyond - distance - blur;
    const double bias = shifted_.side == 0 ? 2 * std::abs(shifted_.target - shifted_.shift) : 0;
    return {std::max(lead, 0.0), std::max(bias - lead, 0.0)};
  }

  /// With r = Σ ρᵢ B xᵢ the error is Σ ρᵢ² / (λᵢ − θ), and 1 / (λ − θ) is 1 / (λ − σ) plus
  /// (θ − σ) / ((λ − σ)(λ − θ)).
  [[nodiscard]] double error(double value, Correction correction, double gap) const override {
    const auto [norm, energy] = correction;
    if (!(norm < 0.5)) return kInfinity;
    const double distance = std::abs(value - shifted_.shift);
    const double of_gap = gap > 0 ? norm * (1 + distance / gap) : kInfinity;
    return energy + distance * norm * std::min(1 / (1 - norm), of_gap);
  }

 private:
  Pencil<T>& pencil_;
  ShiftedInverse<T> shifted_;
  std::optional<ProductOperator<T>> product_;
};

}  // namespace

template <Scalar T>
std::unique_ptr<Transformation<T>> untransformed(Pencil<T>& pencil, End end,
                                                 std::optional<double> centre) {
  return std::make_unique<Untransformed<T>>(pencil, end, centre);
}

template <Scalar T>
std::unique_ptr<Transformation<T>> shift_and_invert(Pencil<T>& pencil, ShiftedInverse<T> shifted) {
  return std::make_unique<ShiftAndInvert<T>>(pencil, std::move(shifted));
}

#define INSTANTIATE(T)                                                              \
  template std::unique_ptr<Transformation<T>> untransformed(Pencil<T>&, End,        \
                                                            std::optional<double>); \
  template std::unique_ptr<Transformation<T>> shift_and_invert(Pencil<T>&, ShiftedInverse<T>);
EIGENKIT_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace eigenkit
