// A certain upper bound on the unreliability: the sum, over the terminals, of the chance that each
// is parted from all earlier ones. Deleting links can only raise that chance, so each is bounded on
// a few disjoint paths, and the largest again by an exact sweep of a narrow band around a path.
#pragma once

#include "host/base/cancellation.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// Lowers `bound` step by step, so that it is still valid if Cancelled is thrown. The work is a
/// fraction of a second, and less once the bound is close to `lower_bound`.
void lower_upper_bound(const Model& model, Scaled lower_bound, Cancellation& cancellation,
                       Scaled& bound);

}  // namespace rarenet
