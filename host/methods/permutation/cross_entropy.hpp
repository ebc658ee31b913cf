// Importance sampling of the anti-shock times, with their means found by the cross-entropy method.
#pragma once

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

Plan plan_ce_crude(const Model& model, const Context& context);
Plan plan_ce_pmc(const Model& model, const Context& context);
Plan plan_ce_turnip(const Model& model, const Context& context);

}  // namespace rarenet
