// How far `cuts` inflates the failure probabilities: q' = q^power.
#pragma once

#include "host/criteria/events.hpp"
#include "host/engine/context.hpp"
#include "kernels/thread/cuts.hpp"

namespace rarenet {

/// A descent searches once for each shock of its cut. With more than this, there are fewer
/// descents.
inline constexpr double kShortCut = 6;

struct Inflation {
  double power = 1;
  int descents = 0;  ///< As in the kernel.
  double work = 0;   ///< Of one replication but for its events, in rough nanoseconds.
};

/// The lowest power at which the network is still mostly up and mostly in one piece. Beyond that,
/// a descent has too many ways to go. `cut_size` is the number of shocks in a likely cut.
Inflation choose_inflation(const Model& model, int cut_size, const Context& context);

CutTables bind_cuts(Memory& memory, const Shocks& model, const CutEvents& events,
                    const Inflation& inflation);

}  // namespace rarenet
