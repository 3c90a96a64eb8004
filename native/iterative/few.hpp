// What `eigsh` and `svds` are asked, and what they report.
#pragma once

#include <optional>

#include "iterative/krylov.hpp"

namespace eigenkit {

enum class FewMethod : std::uint8_t { Lanczos, Chebyshev, Direct };

struct FewOptions {
  Index count = 1;
  End end = End::Smallest;
  std::optional<FewMethod> method{};
  std::optional<double> tol{};
  std::optional<Index> max_iterations{};
  std::optional<Index> basis_size{};
  std::uint64_t seed = 0;

  /// What to work towards. The default in single precision is loose enough to be met always, but
  /// would leave a digit unused.
  template <Scalar T>
  [[nodiscard]] double goal() const {
    return tol.value_or(kDefaultTolerance<T> / (std::same_as<T, Single<T>> ? 5 : 1));
  }

  /// Limits on an iteration ask for one.
  [[nodiscard]] bool allows_direct() const {
    return method ? method == FewMethod::Direct : !max_iterations && !basis_size;
  }
};

/// In the units of the scaled operands, until the solver's last step.
struct FewReport {
  std::vector<double> values;
  std::vector<double> residuals;
  bool is_converged = false;
  double norm = 0;
  double tol = 0;
  Index iterations = 0;
  Index products = 0;
  FewMethod method = FewMethod::Direct;
};

inline Index default_restarts(Index order) { return std::max<Index>(order, 1000); }

/// An iteration aims this far below the tolerance, to leave room for its own rounding errors; and
/// lower still if the true residuals have then failed.
inline constexpr double kFirstAim = 0.5;
inline constexpr double kSecondAim = 0.05;

}  // namespace eigenkit
