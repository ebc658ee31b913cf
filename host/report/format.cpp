#include "host/report/format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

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

const char* name_of(Component::Kind kind) {
  return std::array{"link", "node", "group"}[static_cast<size_t>(kind)];
}

std::string list_members(const std::vector<Component>& members) {
  constexpr size_t kMostShown = 12;
  std::string list;
  for (size_t i = 0; i < std::min(members.size(), kMostShown); ++i) {
    list += fmt::format("{}{} {}", i == 0 ? "" : ", ", name_of(members[i].kind), members[i].name);
  }
  return members.size() > kMostShown
             ? fmt::format("{} and {} more", list, members.size() - kMostShown)
             : list;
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
