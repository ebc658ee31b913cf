#include "host/report/format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include <cmath>
#include "host/base/strings.hpp"

namespace rarenet {

std::string downtime_per_year(double unavailability) {
  constexpr std::array<std::pair<const char*, double>, 6> kUnits{{{"days", 86400},
                                                                  {"hours", 3600},
                                                                  {"minutes", 60},
                                                                  {"seconds", 1},
                                                                  {"milliseconds", 1e-3},
                                                                  {"microseconds", 1e-6}}};
  const double seconds = unavailability * 8760 * 3600;
  for (const auto& [name, size] : kUnits) {
    if (seconds >= size) return fmt::format("{:.3g} {}", seconds / size, name);
  }
  return "less than a microsecond";
}

std::string amount_text(double amount) {
  return std::isinf(amount) ? "unlimited" : fmt::format("{:.7g}", amount);
}

void add_throughput(Table& rows, const Throughput& throughput) {
  rows.push_back(
      {"demand", fmt::format("{}, in {}", amount_text(throughput.demand), kTransportOnly)});
  rows.push_back({"flow with all up", amount_text(throughput.max_flow)});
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
