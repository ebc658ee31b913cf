// Probabilities, errors and components for people to read.
#pragma once

#include <string>

#include "rarenet/result.hpp"

namespace rarenet {

inline constexpr double kHoursInAYear = 8760;

/// As "2.0005e-08", also below the range of a double.
std::string scientific(const Magnitude& number, int decimals = 4);

/// As "0.95%".
std::string percent(double fraction);

const char* name_of(Component::Kind kind);

/// What people call it, and then its id if that says more.
std::pair<std::string, std::string> names_of(const Component& component);

/// As "link Oslo-Bergen (e1), node 4".
std::string list_members(const std::vector<Component>& members);

}  // namespace rarenet
