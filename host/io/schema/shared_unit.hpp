// The one unit that all of a network's amounts are converted to.
#pragma once

#include <span>

#include "host/io/schema/roles.hpp"

namespace rarenet {

/// Sets the network's unit and its demand. Under a demand the unit is the capacities'; otherwise
/// the format's, or the loads'. The `tables` are the network's links, those of --links, its nodes
/// and those of --nodes.
void settle_unit(const Document& document, std::span<const Roles* const> tables,
                 const ModelOptions& options, Reading& reading);

/// --link-capacity, in the network's unit.
std::optional<double> default_capacity(const ModelOptions& options, const Network& network);

}  // namespace rarenet
