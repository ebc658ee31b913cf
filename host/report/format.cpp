#include "host/report/format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include <cmath>
#include "host/base/strings.hpp"
#include "host/model/names.hpp"

namespace rarenet {

std::string rough_share(double share) {
  return fmt::format("about {:.0f}%", 100 * std::min(share, 1.0));
}

std::string amount_text(double amount, const std::string& unit) {
  return std::isinf(amount) ? "unlimited"
                            : fmt::format("{:.7g}{}{}", amount, unit.empty() ? "" : " ", unit);
}

std::string energy_unit(const std::string& unit) {
  return unit + (is_among(unit, "W kW MW GW TW VA kVA MVA GVA") ? "h" : "-hours");
}

std::string range_text(const Interval& interval) {
  return scientific(interval.low) + " to " + scientific(interval.high);
}

Table headline(const char* quantity, const std::optional<Magnitude>& value, const RunSummary& run) {
  if (!value)
    return {{quantity, "unknown: no replication finished"},
            {"certain bounds", range_text(run.bounds)}};
  if (run.relative_error == 0.0) return {{quantity, scientific(*value, 9) + " (exact)"}};
  if (std::isinf(value->log10)) {
    return {{quantity, fmt::format("at most {} with {} confidence: no failure was seen",
                                   scientific(run.interval.high), percent(run.confidence))},
            {"certain bounds", range_text(run.bounds)}};
  }
  return {
      {quantity, scientific(*value) + (run.relative_error ? " +/- " + percent(*run.relative_error) +
                                                                " (one standard error)"
                                                          : "")},
      {percent(run.confidence) + " interval", range_text(run.interval)},
      {"certain bounds", range_text(run.bounds)}};
}

void add_run(Table& rows, const RunSummary& run) {
  rows.push_back({"trusted", run.trusted ? "yes" : "NO: see the warnings"});
  rows.push_back({"method", run.reason.empty() ? run.method : run.method + ": " + run.reason});
  const std::string work =
      run.replications > 0 ? fmt::format("{} replications in ", run.replications) : "";
  const std::string where =
      run.device == "cuda"
          ? run.device_name
          : fmt::format("{}, {} thread{}", run.device, run.threads, run.threads == 1 ? "" : "s");
  rows.push_back(
      {"run", fmt::format("{}{:.2f} s on {}, seed {}", work, run.seconds, where, run.seed)});
}

std::string duration_text(double hours) {
  constexpr std::array<std::pair<const char*, double>, 6> kUnits{{{"days", 86400},
                                                                  {"hours", 3600},
                                                                  {"minutes", 60},
                                                                  {"seconds", 1},
                                                                  {"milliseconds", 1e-3},
                                                                  {"microseconds", 1e-6}}};
  for (const auto& [name, size] : kUnits) {
    if (3600 * hours >= size) return fmt::format("{:.3g} {}", 3600 * hours / size, name);
  }
  return hours == 0 ? "no time" : "less than a microsecond";
}

std::string downtime_per_year(double unavailability) {
  return duration_text(unavailability * kHoursInAYear);
}

std::string frequency_text(const Frequency& frequency) {
  if (!frequency.mean_outage_hours) return "none begins";
  return fmt::format("{:.4g} a year, lasting {} on average", frequency.outages_per_year,
                     duration_text(*frequency.mean_outage_hours));
}

std::string failure_text(const Network& network, std::optional<double> demand) {
  const std::vector<size_t>& terminals = network.terminals;
  const auto name = [&](size_t terminal) { return label_of(network.nodes[terminals[terminal]]); };
  if (demand)
    return fmt::format("less than {} can flow from the sources to the terminals",
                       amount_text(*demand, network.unit));
  if (!network.sources.empty()) {
    return (terminals.size() == 1 ? name(0)
                                  : fmt::format("one of the {} terminals", terminals.size())) +
           " is cut off from every source";
  }
  if (network.directed)
    return fmt::format("{} cannot reach {}", name(0),
                       terminals.size() == 2 ? name(1) : "every other terminal");
  if (terminals.size() > 2)
    return fmt::format("the {} terminals are not all connected", terminals.size());
  return fmt::format("{} and {} are cut off from each other", name(0), name(1));
}

void add_throughput(Table& rows, const Throughput& throughput) {
  rows.push_back(
      {"demand",
       fmt::format("{}, in {}", amount_text(throughput.demand, throughput.unit), kTransportOnly)});
  rows.push_back({"flow with all up", amount_text(throughput.max_flow, throughput.unit)});
  if (std::isfinite(throughput.max_flow) && throughput.max_flow > 0)
    rows.push_back({"bottleneck", throughput.bottleneck.empty()
                                      ? "none: every load is served"
                                      : list_members(throughput.bottleneck)});
}

std::string align(const Table& rows, const std::string& indent) {
  const auto width = [](const std::string& cell) {
    return static_cast<size_t>(
        std::ranges::count_if(printable(cell), [](char c) { return (c & 0xC0) != 0x80; }));
  };
  std::vector<size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width(row[i]));
  }
  std::string text;
  for (const auto& row : rows) {
    text += indent;
    for (size_t i = 0; i < row.size(); ++i) {
      text += printable(row[i]);
      if (i + 1 < row.size()) text.append(widths[i] - width(row[i]) + 2, ' ');
    }
    text += '\n';
  }
  return text;
}

}  // namespace rarenet
