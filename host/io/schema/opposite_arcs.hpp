// A link listed once each way is one link, not two in parallel.
#pragma once

#include <vector>

#include "host/io/schema/roles.hpp"
#include "rarenet/read.hpp"

namespace rarenet {

/// Other ids that a link answers to: those of the arcs that were merged into it.
using LinkAliases = std::vector<std::pair<std::string, size_t>>;

/// Merges opposite arcs as the options say, and refuses one-way arcs unless they are to be
/// followed. `rows` holds the row of `document.links` that each link came from, before and after.
LinkAliases settle_directions(const Document& document, const Roles& roles,
                              std::vector<size_t>& rows, const ModelOptions& options,
                              Reading& reading);

}  // namespace rarenet
