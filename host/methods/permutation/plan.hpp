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

}  // namespace rarenet
