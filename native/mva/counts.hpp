// The non-negative matrix Y that NMF factors, held in memory, and how factors compare with it.
#pragma once

#include "mva/samples.hpp"

namespace eigenkit::mva {

/// Y ≈ W Hᵀ. With H transposed, each rule for one factor serves the other too.
struct Factors {
  /// n × k and d × k.
  MatrixView<double> w;
  MatrixView<double> h;
};

enum class Factor : std::uint8_t { W, H };

/// Keeps the denominators of the multiplicative rules from zero. PyMca's value.
inline constexpr double kFloor = 1e-9;

class Counts {
 public:
  virtual ~Counts() = default;

  /// Y is the caller's matrix over 2^exponent.
  int exponent = 0;
  double sum = 0;
  double squared_norm = 0;
  /// The epsilon of its products.
  double resolution = kEpsilon<double>;
  /// The least ‖Y − W Hᵀ‖ / ‖Y‖ that can be told from zero.
  double misfit_resolution = std::sqrt(kEpsilon<double>);
  /// Under the quotients of the divergence.
  double floor = kFloor;
  /// The entries that a pass reads.
  double entries = 0;

  virtual RowMap& rows() = 0;

  /// With Q = Y / (W Hᵀ + floor): Q H for W, and Qᵀ W for H.
  virtual void multiply_quotient(const Context& context, Factors factors, Factor side,
                                 MatrixView<double> product) = 0;
  /// ‖Y − W Hᵀ‖², summed entry by entry; none if that would take more than a pass.
  virtual std::optional<double> misfit(const Context& context, Factors factors) = 0;
  /// Σ y ln(y / ŷ) − y + ŷ.
  virtual double divergence(const Context& context, Factors factors) = 0;
};

/// Checks the entries, and copies dense ones in either precision.
std::unique_ptr<Counts> load_counts(const Context& context, Samples& samples, bool is_single);

}  // namespace eigenkit::mva
