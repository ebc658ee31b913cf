// Durations, components and tables for people to read.
#pragma once

#include <string>
#include <vector>

#include "host/base/notation.hpp"

namespace rarenet {

/// The part of a year that an unavailability comes to, as "4.2 minutes".
std::string downtime_per_year(double unavailability);

const char* name_of(Component::Kind kind);

/// As "link e1, node 4".
std::string list_members(const std::vector<Component>& members);

using Table = std::vector<std::vector<std::string>>;

/// Lines with the columns aligned. Control characters in the cells are spelled out.
std::string align(const Table& rows, const std::string& indent = "");

}  // namespace rarenet
