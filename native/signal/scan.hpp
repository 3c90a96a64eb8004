// Many FIDs of one length: each is fitted on one thread, and cleaned of the lines in a band.
#pragma once

#include <optional>

#include "core/error.hpp"
#include "signal/hlsvd.hpp"

namespace eigenkit {

struct FidOutcome {
  HlsvdFit fit;
  std::optional<Error> failure;
};

/// With a band of frequencies, the lines in it are subtracted from each column of `fids` that has
/// not failed. `vectors` is for a scan of one FID.
template <ComplexScalar T>
std::vector<FidOutcome> fit_scan(const Context& context, MatrixView<T> fids,
                                 const HlsvdSettings& settings, std::optional<Interval> band,
                                 SingularVectors<Sample> vectors);

}  // namespace eigenkit
