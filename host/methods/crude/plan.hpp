#pragma once

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

Plan plan_crude(const Model& model, const Context& context);

/// The same estimator, with jumps from one shock to the next.
Plan plan_crude_skip(const Model& model, const Context& context);

}  // namespace rarenet
