#pragma once

#include "host/engine/sampler.hpp"
#include "host/methods/exact/solve.hpp"

namespace rarenet {

/// Throws InputError, quickly and with advice, if the network is too wide.
Plan plan_exact(const Model& model, const Context& context);

/// What is left of the model after the reductions and the sweeps that the budget covers.
std::shared_ptr<const Reduction> solve_within(const Model& model, SweepBudget budget,
                                              const Context& context);

/// The plan for a model of which nothing is left.
Plan exactly(const std::shared_ptr<const Reduction>& solved, std::string reason);

}  // namespace rarenet
