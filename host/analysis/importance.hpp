// Which components the unreliability is due to.
#pragma once

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// Fills in the result's importance. The shares are exact for what was solved, and come
/// from the plan's own replications for the rest. A plan that has no failed states to show is
/// stood in for by `auto`, whose value must then agree with the result's. `sampled` is the mean of
/// the plan's sampler, if it ran.
void add_importance(const Network& network, const Model& model, const Plan& plan,
                    std::optional<Real> sampled, const Context& context, Result& result);

void add_likeliest_cuts(const Network& network, const Model& model, const Context& context,
                        Result& result);

/// Whether everything that can fail, and be repaired, has one.
bool has_repair_times(const Network& network);

/// From the shares in the result, for a network that has those times.
Frequency frequency_of(const Network& network, const Result& result);

}  // namespace rarenet
