// Whether a plan's own replications support an interval.
#pragma once

#include "host/engine/run.hpp"

namespace rarenet {

/// Why these replications alone do not support an interval. Empty if they do.
std::vector<std::string> doubts_about(const Tally& tally, const Plan& plan = {});

/// A short run of the plan, to `rel_error` or for `work` in rough nanoseconds. Nothing if it is
/// in doubt itself. Throws Cancelled.
std::optional<SecondOpinion> opinion_of(const Plan& plan, double work, double rel_error,
                                        Cancellation& cancellation);

}  // namespace rarenet
