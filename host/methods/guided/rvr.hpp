// Recursive variance reduction, on independent links.
#pragma once

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

Plan plan_rvr(const Model& model, const Context& context);
Plan plan_rvr_cut(const Model& model, const Context& context);
Plan plan_rvr_path(const Model& model, const Context& context);

}  // namespace rarenet
