// The sampled sweep over node sets.
#pragma once

#include "host/engine/forecast.hpp"
#include "host/methods/cuts/survey.hpp"

namespace rarenet {

/// Throws InputError if the network is too wide or has too many terminals.
Plan plan_sweep(const Model& model, const Context& context);

/// One with no plan if the network does not suit the sweep. No shock may be fatal alone.
Candidate tune_sweep(const Survey& survey, const Context& context);

}  // namespace rarenet
