#pragma once

#include <vector>

#include "rarenet/network.hpp"

namespace rarenet {

/// A place in the plane for each node, with y upward and no particular scale. Nodes keep their
/// coordinates if most have some; otherwise the graph is laid out.
std::vector<Position> lay_out(const Network& network);

}  // namespace rarenet
