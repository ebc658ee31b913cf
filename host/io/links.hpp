// From link records to links with failure probabilities.
#pragma once

#include "host/io/nodes.hpp"

namespace rarenet {

/// Adds the links that are in service to `reading.network`, and returns the row of each.
std::vector<size_t> add_links(const Document& document, const Roles& roles,
                              const ModelOptions& options, NodeTable& nodes, Reading& reading);

}  // namespace rarenet
