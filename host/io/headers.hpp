// The vocabulary of column names: each role's usual names, and the units that may follow them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/io/roles.hpp"

namespace rarenet {

/// "Length (km)" and "length_km" both have the stem "length" and the unit "km".
struct Header {
  explicit Header(std::string_view written);

  std::string stem;
  std::string unit;
};

/// Stems, best first. Those of source and target correspond one to one.
const std::vector<std::string>& usual_names(Role role);

std::optional<double> hours_in(std::string_view unit);
bool is_percent(std::string_view unit);
bool is_per_year(std::string_view unit);

}  // namespace rarenet
