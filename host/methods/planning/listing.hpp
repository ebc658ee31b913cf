// The likely cuts of one plan, for the pool.
#pragma once

#include "host/engine/context.hpp"
#include "host/methods/planning/cut_pool.hpp"

namespace rarenet {

/// The arguments are those of CrossingFinder. Throws Cancelled.
std::vector<PoolCut> list_cuts(const Network& base, const Network& bought, const Levers& levers,
                               const Basket& choice, const std::vector<double>* worth,
                               const Context& context);

}  // namespace rarenet
