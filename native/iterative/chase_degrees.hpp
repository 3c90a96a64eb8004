// How hard to filter each vector, and in which precision.
#pragma once

#include "iterative/chase_state.hpp"

namespace eigenkit {

FilterPass plan_filter(const ChaseState& state);

}  // namespace eigenkit
