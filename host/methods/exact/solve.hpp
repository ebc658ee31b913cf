// Reductions, then an exact sweep of each independent piece that is cheap enough.
#pragma once

#include "host/criteria/connectivity/reduce.hpp"
#include "host/methods/exact/sweep.hpp"

namespace rarenet {

/// The pieces that the budget did not cover are left in the result's model. If that is certain,
/// the offset is the exact unreliability. With a lineage, the pieces that were solved are kept.
Reduction solve_what_is_cheap(Model model, SweepBudget budget, Cancellation& cancellation,
                              bool with_lineage = false);

}  // namespace rarenet
