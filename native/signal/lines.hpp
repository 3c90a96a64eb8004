// Damped complex exponentials: x[n] = Σ c zⁿ.
#pragma once

#include <vector>

#include "signal/hankel_operator.hpp"

namespace eigenkit {

/// In units of one sample.
struct Line {
  /// arg z / 2π, and ln |z|.
  double frequency = 0;
  double damping = 0;
  /// |c| and arg c.
  double amplitude = 0;
  double phase = 0;
};

/// x += factor times the line. Throws `Overflow`.
void add_line(const Line& line, double factor, std::span<Sample> x);

/// The lines with these poles that come nearest to `x`, whose samples must be near one in size.
std::vector<Line> fit_amplitudes(const Context& context, std::span<const Sample> poles,
                                 std::span<const Sample> x);

}  // namespace eigenkit
