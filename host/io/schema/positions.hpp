// Where nodes are, and how far apart.
#pragma once

#include "host/io/schema/figures.hpp"

namespace rarenet {

/// In place of a row's node.
inline constexpr size_t kSkippedRow = SIZE_MAX;

/// Degrees replace any positions in a plane, and not the reverse.
void read_positions(const Roles& roles, const Figures& data, const std::vector<size_t>& node_of_row,
                    Reading& reading);

/// Along the Earth's surface, in kilometres.
double great_circle_km(Position a, Position b);

}  // namespace rarenet
