// Orders of the nodes that keep the sampled sweep's frontier small.
#pragma once

#include <vector>

#include "host/model/model.hpp"

namespace rarenet {

struct NodeOrder {
  std::vector<NodeId> nodes;  ///< The terminals first.
  double mean_frontier = 0;
};

/// Layer by layer from a terminal, from a far corner, and from a way between the terminals past
/// that corner, which sweeps along the cuts. The narrowest comes first.
std::vector<NodeOrder> layered_orders(const Model& model);

}  // namespace rarenet
