#pragma once

#include "host/model/memory.hpp"
#include "kernels/thread/levels.hpp"

namespace rarenet {

/// The arrival rates that give each link its law of capacities at time 1.
LevelKernel bind_levels(Memory& memory, const Model& model);

}  // namespace rarenet
