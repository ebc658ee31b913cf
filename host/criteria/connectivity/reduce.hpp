// Reductions that leave the unreliability unchanged, also where links share shocks.
#pragma once

#include "host/model/reduction.hpp"

namespace rarenet {

/// Drops links on no path between terminals, takes out shocks that are fatal alone, and merges
/// links in series and in parallel. Only the lineage says where merged shocks came from.
Reduction reduce(Model model, bool with_lineage = false);

/// The same without the merging, and always with a lineage.
Reduction without_fatal_shocks(Model model);

}  // namespace rarenet
