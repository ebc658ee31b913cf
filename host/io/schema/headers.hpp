// The vocabulary of column names: each role's usual names. phrases.hpp has the others.
#pragma once

#include <string>
#include <vector>

#include "host/io/schema/roles.hpp"
#include "host/io/schema/units.hpp"

namespace rarenet {

/// Stems, best first. ends.hpp has those of source and target.
const std::vector<std::string>& usual_names(Role role);

/// Stems of the column that names the node in a table of nodes, best first.
const std::vector<std::string>& node_id_names();

}  // namespace rarenet
