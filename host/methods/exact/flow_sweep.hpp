// The exact probability of a shortfall, by a frontier sweep. A state holds, for each way of putting
// the frontier's nodes on the two sides of a cut, the least capacity that has been cut so far.
#pragma once

#include "host/methods/exact/sweep.hpp"

namespace rarenet {

/// As sweep(). A link's Birnbaum measure is all in its leading shock, so that q times it is what
/// goes away if the whole link is made perfect.
std::optional<ExactSolution> sweep_flow(const Model& model, SweepBudget& budget,
                                        Cancellation& cancellation, bool with_birnbaum);

}  // namespace rarenet
