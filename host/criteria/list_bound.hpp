#pragma once

#include "host/criteria/likely_cuts.hpp"

namespace rarenet {

/// A certain upper bound for any criterion. In a failure, a listed event holds, or else the present
/// shocks include a set that is no likelier than the search's threshold.
Scaled bound_from_list(const Shocks& model, const LikelyCuts& search);

}  // namespace rarenet
