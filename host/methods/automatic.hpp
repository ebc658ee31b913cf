#pragma once

#include "host/driver/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// Throws InputError, quickly and with advice, if the network is too wide.
Plan plan_exact(const Model& model, const Context& context);

/// Decides from the structure and from pilot counts. No clock takes part, so a seed always gives
/// the same choice.
Plan plan_auto(const Model& model, const Context& context);

/// The faster of `cuts` and `sweep`, for a reduced model as it is.
Plan plan_sampler(const Model& model, const Context& context);

/// `auto` on the reference, which neither reduces nor solves.
Plan plan_reference_auto(const Model& model, const Context& context);

}  // namespace rarenet
