// The exact answer, from the linear equations over the states in which the system is up.
#pragma once

#include "host/engine/context.hpp"
#include "host/model/repairable_system.hpp"

namespace rarenet {

struct CycleSolution {
  Real probability;
  Real duration;  ///< The mean time until down or all-up again, in the flat system's unit.
};

/// Nothing if there are more states than `most_states`, or if the iteration converges too slowly.
std::optional<CycleSolution> solve_cycle(const FlatSystem& system, int most_states,
                                         Cancellation& cancellation);

}  // namespace rarenet
