// Which interval the filter damps.
#pragma once

#include "iterative/chase_state.hpp"

namespace eigenkit {

/// The lower edge for a block that is a warm start.
double warm_lower_edge(const ChaseState& state);

/// The lower edge after a pass that has divided the worst residual by `gain`.
double next_lower_edge(const ChaseState& state, double gain, bool is_first_pass);

/// The interval, kept inside the spectrum and far enough from the wanted values to gain something.
Interval mended_interval(const ChaseState& state);

}  // namespace eigenkit
