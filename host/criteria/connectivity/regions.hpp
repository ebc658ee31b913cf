// Gathers the shocks into ever larger regions that meet the rest of the network in few nodes.
#pragma once

#include <optional>
#include <vector>

#include "host/model/model.hpp"

namespace rarenet {

/// A link with several shocks is cut into a piece for each, with new nodes between them. A node
/// that fails is a piece whose two ends are that node. So each piece has one shock.
struct Regions {
  struct Region {
    int left = -1;  ///< Its two parts. Region j < shocks has none: it is the pieces of shock j.
    int right = -1;
    std::vector<NodeId> border;  ///< Sorted: the nodes that it shares with other regions.
  };

  Lists<LinkEnds> pieces_of;  ///< By shock.
  std::vector<Region> all;    ///< The last is the whole network.
};

/// Nothing if a border would have more than `widest` nodes.
std::optional<Regions> find_regions(const Model& model, int widest);

}  // namespace rarenet
