// From link records to links with failure probabilities.
#pragma once

#include "host/io/schema/link_probabilities.hpp"
#include "host/io/schema/nodes.hpp"

namespace rarenet {

struct DroppedLink {
  size_t row;
  Link link;
};

struct LinkRows {
  std::vector<size_t> of_link;
  std::vector<DroppedLink> dropped;  ///< As out of service.
};

/// Adds the links that are in service to `reading.network`, one for each circuit.
/// `table` is that of --links, or an empty one.
LinkRows add_links(LinkSource network, LinkSource table, const ModelOptions& options,
                   NodeTable& nodes, Reading& reading);

}  // namespace rarenet
