// Choosing the weight of the two approximations. All work with beta = 1 - alpha.
#pragma once

#include "host/engine/context.hpp"
#include "host/model/elements.hpp"

namespace rarenet {

/// From the options' "heuristic", "learn" or number. Throws InputError for anything else.
Real choose_beta(const Model& model, const Elements& elements, const Context& context);

}  // namespace rarenet
