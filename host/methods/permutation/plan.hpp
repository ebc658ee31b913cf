// Permutation Monte Carlo and the turnip, with anti-shocks or with shocks.
#pragma once

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

Plan plan_pmc_anti(const Model& model, const Context& context);
Plan plan_turnip_anti(const Model& model, const Context& context);
Plan plan_pmc_shock(const Model& model, const Context& context);
Plan plan_pmc_reverse(const Model& model, const Context& context);
Plan plan_turnip_shock(const Model& model, const Context& context);

/// For a replication that handles each node and shock a few times.
inline uint64_t linear_chunk_size(const Model& model) {
  return chunk_size_for(10.0 * (model.nodes + count_of(model.links_of.items)));
}

}  // namespace rarenet
