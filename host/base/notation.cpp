#include "host/base/notation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace rarenet {

std::string scientific(const Magnitude& number, int decimals) {
  if (std::isinf(number.log10) && number.log10 < 0) return "0";
  if (number.value == 1) return "1";
  if (number.value > 0 && std::abs(number.log10) < 300)
    return fmt::format("{:.{}e}", number.value, decimals);
  double power = std::floor(number.log10);
  double mantissa = std::pow(10.0, number.log10 - power);
  if (mantissa >= 10 - std::pow(10.0, -decimals) / 2) {
    mantissa = 1;
    ++power;
  }
  return fmt::format("{:.{}f}e{:+.0f}", mantissa, decimals, power);
}

std::string percent(double fraction) { return fmt::format("{:.3g}%", 100 * fraction); }

const char* name_of(Component::Kind kind) {
  return std::array{"link", "node", "group"}[static_cast<size_t>(kind)];
}

std::pair<std::string, std::string> names_of(const Component& component) {
  const std::string& name = component.name;
  if (component.label.empty() || name == component.label || name.starts_with(component.label + "#"))
    return {name, ""};
  return {component.label, name};
}

std::string list_members(const std::vector<Component>& members) {
  constexpr size_t kMostShown = 12;
  std::string list;
  for (size_t i = 0; i < std::min(members.size(), kMostShown); ++i) {
    const auto [name, id] = names_of(members[i]);
    list += fmt::format("{}{} {}", i == 0 ? "" : ", ", name_of(members[i].kind), name);
    if (!id.empty()) list += fmt::format(" ({})", id);
  }
  return members.size() > kMostShown
             ? fmt::format("{} and {} more", list, members.size() - kMostShown)
             : list;
}

}  // namespace rarenet
