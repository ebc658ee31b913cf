// Durations and tables for people to read.
#pragma once

#include <string>
#include <vector>

#include "host/base/notation.hpp"
#include "rarenet/network.hpp"

namespace rarenet {

/// As "4.2 minutes".
std::string duration_text(double hours);

/// As "0.02 a year, lasting 4 hours on average".
std::string frequency_text(const Frequency& frequency);

/// The part of a year that an unavailability comes to.
std::string downtime_per_year(double unavailability);

inline constexpr const char* kTransportOnly =
    "a transport model: electrical and hydraulic laws play no part";

/// A capacity or a demand, as "1500", "1500 MW" or "unlimited".
std::string amount_text(double amount, const std::string& unit = "");
/// Of a load in that unit times hours, as "MWh" or "GPM-hours".
std::string energy_unit(const std::string& unit);

/// As "Oslo and Bergen are cut off from each other".
std::string failure_text(const Network& network, std::optional<double> demand);

/// As "about 97%".
std::string rough_share(double share);

using Table = std::vector<std::vector<std::string>>;

/// As "31 nodes, 51 links, 84 shocks".
template <class AnyResult>
std::string size_text(const AnyResult& result) {
  return std::to_string(result.nodes) + " nodes, " + std::to_string(result.links) + " links, " +
         std::to_string(result.shocks) + " shocks";
}

inline constexpr size_t kRowsShown = 10;

std::string range_text(const Interval& interval);

/// A run's value, with its error and interval.
Table headline(const char* quantity, const std::optional<Magnitude>& value, const RunSummary& run);

/// Its verdict, method and time.
void add_run(Table& rows, const RunSummary& run);

/// The demand, the flow with everything up, and its bottleneck.
void add_throughput(Table& rows, const Throughput& throughput);

/// Lines with the columns aligned. Control characters in the cells are spelled out.
std::string align(const Table& rows, const std::string& indent = "");

}  // namespace rarenet
