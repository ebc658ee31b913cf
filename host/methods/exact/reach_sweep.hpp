// The exact probability that one-way links without circles leave a terminal unreached. Taken in the
// links' direction, a state is just the set of the frontier's nodes that are reached, so the sweep
// can be twice as wide as that for a flow.
#pragma once

#include "host/methods/exact/sweep.hpp"

namespace rarenet {

/// As sweep_flow(). Nothing if the model is not of this kind.
std::optional<ExactSolution> sweep_reach(const Model& model, SweepBudget& budget,
                                         Cancellation& cancellation, bool with_birnbaum);

}  // namespace rarenet
