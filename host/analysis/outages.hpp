// What outages() shares with planning.
#pragma once

#include "rarenet/outages.hpp"

namespace rarenet {

/// Checks the network, and returns its terminals, each once, with their customers and loads.
std::vector<NodeOutages> served_nodes(const Network& network);

}  // namespace rarenet
