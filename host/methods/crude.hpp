#pragma once

#include "host/driver/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

Plan plan_crude(const Model& model, const Context& context);

}  // namespace rarenet
