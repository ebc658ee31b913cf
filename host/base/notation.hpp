// Probabilities, errors and components for people to read.
#pragma once

#include <string>

#include "rarenet/result.hpp"

namespace rarenet {

/// As "2.0005e-08", also below the range of a double.
std::string scientific(const Magnitude& number, int decimals = 4);

/// As "0.95%".
std::string percent(double fraction);

const char* name_of(Component::Kind kind);

/// As "link e1, node 4".
std::string list_members(const std::vector<Component>& members);

}  // namespace rarenet
