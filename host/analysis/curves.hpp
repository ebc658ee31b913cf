#pragma once

#include "host/engine/context.hpp"
#include "rarenet/estimate.hpp"

namespace rarenet {

/// Fills in the result's curve and, under a demand, its curve over demands. Each point is a run of
/// `auto` of its own, so each has an interval that can be believed. Throws Cancelled.
void add_curves(const Network& network, const Context& context, Result& result);

}  // namespace rarenet
