// Durations and tables for people to read.
#pragma once

#include <string>
#include <vector>

#include "host/base/notation.hpp"

namespace rarenet {

/// The part of a year that an unavailability comes to, as "4.2 minutes".
std::string downtime_per_year(double unavailability);

inline constexpr const char* kTransportOnly =
    "a transport model: electrical and hydraulic laws play no part";

/// A capacity or a demand, as "1500" or "unlimited".
std::string amount_text(double amount);

using Table = std::vector<std::vector<std::string>>;

/// The demand, the flow with everything up, and its bottleneck.
void add_throughput(Table& rows, const Throughput& throughput);

/// Lines with the columns aligned. Control characters in the cells are spelled out.
std::string align(const Table& rows, const std::string& indent = "");

}  // namespace rarenet
