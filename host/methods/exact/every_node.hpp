// Every node's chance of being out, and how often it is, from one sweep forward and one back.
#pragma once

#include "host/methods/exact/sweep.hpp"
#include "host/model/supply.hpp"

namespace rarenet {

/// By node, for two-way links. Nothing if the budget would not suffice, or a value is too small for
/// a double. Each unit of work keeps about 20 bytes.
std::optional<std::vector<NodeValue>> sweep_every_node(const SupplyModel& model, SweepBudget budget,
                                                       Cancellation& cancellation);

}  // namespace rarenet
