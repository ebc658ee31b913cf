// The shocks that part the terminals by themselves.
#pragma once

#include "host/criteria/connectivity/blocks.hpp"

namespace rarenet {

/// A shock may be listed more than once.
std::vector<ShockId> fatal_shocks(const Model& model, const Blocks& blocks);

}  // namespace rarenet
