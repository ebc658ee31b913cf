// The vocabulary of column names: each role's usual names.
#pragma once

#include <string>
#include <vector>

#include "host/io/schema/roles.hpp"
#include "host/io/schema/units.hpp"

namespace rarenet {

/// Stems, best first. Those of source and target correspond one to one.
const std::vector<std::string>& usual_names(Role role);

/// Stems that mean the role only where a frequency of failure and a repair time come together.
const std::vector<std::string>& paired_names(Role role);

/// Stems of the column that names the node in a table of nodes, best first.
const std::vector<std::string>& node_id_names();

/// What a column seems to hold, as in "failure data", or null.
const char* seeming_topic(const Header& header, Subject subject);

}  // namespace rarenet
