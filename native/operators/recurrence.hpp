// The Chebyshev filter in residual form (Kodali, Ramakrishnan and Motamarri, arXiv:2503.22652).
//
// Let t map the damped interval, of centre c and half-width e, to [−1, 1]. For a vector x with
// residual r = H x − θ x, write T_k(t(H)) x = ρᵏ (z_k + τ_k x), where ρᵏ τ_k = T_k(t(θ)). Then
//
//     z_{k+1} = s_k ((H − c) z_k + τ_k r) − z_{k−1} / ρ²,   z_0 = 0,   s_0 = 1 / (e ρ),   s_k = 2
//     s_0.
//
// The z_k are as small as the error of x, and so are their rounding errors: single precision can
// take a double-precision vector all the way. Dividing by the growth ρ at θ keeps τ_k near one.
#pragma once

#include <cmath>
#include <vector>

#include "core/scalar.hpp"

namespace eigenkit {

struct Interval {
  double low = 0;
  double high = 0;

  [[nodiscard]] double centre() const { return (low + high) / 2; }
  [[nodiscard]] double half_width() const { return (high - low) / 2; }
  [[nodiscard]] double map(double x) const { return (x - centre()) / half_width(); }

  /// ln ρ: how fast Chebyshev polynomials on this interval grow at x, for each degree.
  [[nodiscard]] double growth(double x) const {
    return std::acosh(std::max(std::abs(map(x)), 1.0));
  }
};

/// z_{k+1} = scale (H − c) z_k − damping z_{k−1} + weight r.
struct StepFactors {
  double scale = 0;
  double damping = 0;
  double weight = 0;
};

/// The scalar side of the recurrence, for columns in order of rising degree.
class Recurrence {
 public:
  explicit Recurrence(Interval damped) : damped_(damped) {}

  void add_column(double theta, Index degree) {
    columns_.push_back({degree, damped_.map(theta), std::exp(damped_.growth(theta))});
  }

  [[nodiscard]] double centre() const { return damped_.centre(); }
  [[nodiscard]] Index degree(Index j) const { return columns_[j].degree; }
  [[nodiscard]] double tau(Index j) const { return columns_[j].tau; }

  /// Takes column j one degree further.
  StepFactors advance(Index j) {
    Column& column = columns_[j];
    const double step = (column.is_fresh ? 1 : 2) / column.rho;
    const double scale = step / damped_.half_width();
    const StepFactors factors{scale, 1 / (column.rho * column.rho), scale * column.tau};
    const double next = step * column.t * column.tau - factors.damping * column.previous_tau;
    column.previous_tau = column.tau;
    column.tau = next;
    column.is_fresh = false;
    return factors;
  }

 private:
  struct Column {
    Index degree;
    double t;
    double rho;
    double tau = 1;
    double previous_tau = 0;
    bool is_fresh = true;
  };

  Interval damped_;
  std::vector<Column> columns_;
};

}  // namespace eigenkit
