// Each shock's share of a sampled unreliability, from the run's own replications.
#pragma once

#include <vector>

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

struct ShockShare {
  double value = 0;
  double error = 0;
};

struct SampledShares {
  std::vector<ShockShare> by_shock;
  Tally tally;  ///< Of the replications that they rest on.
  bool is_settled = false;
};

/// Runs the plan's leading replications again to look at their failed states, until every share is
/// within about `error` or the context is cancelled. `model` is the one that the sampler runs on.
SampledShares replay_for_shares(const Plan& plan, const Model& model, double error,
                                const Context& context);

}  // namespace rarenet
