// The methods that `--device reference` runs. Each plan refers to its model.
#pragma once

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet::reference {

Plan plan_crude(const Model& model, const Context& context);
Plan plan_pmc_anti(const Model& model, const Context& context);
/// What pmc-anti is for a flow.
Plan plan_levels(const Model& model, const Context& context);
Plan plan_turnip_anti(const Model& model, const Context& context);
Plan plan_pmc_shock(const Model& model, const Context& context);
Plan plan_pmc_reverse(const Model& model, const Context& context);
Plan plan_turnip_shock(const Model& model, const Context& context);

Plan plan_gs_anti(const Model& model, const Context& context);
Plan plan_gs_shock(const Model& model, const Context& context);
Plan plan_gs_hit_and_run(const Model& model, const Context& context);

}  // namespace rarenet::reference
