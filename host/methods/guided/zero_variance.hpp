// Approximate zero-variance importance sampling.
#pragma once

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

Plan plan_is_mincut(const Model& model, const Context& context);
Plan plan_is_minpath(const Model& model, const Context& context);
Plan plan_is_mixed(const Model& model, const Context& context);

}  // namespace rarenet
