#include "host/io/schema/positions.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "host/base/strings.hpp"

namespace rarenet {
namespace {

using enum Role;

/// "(x, y)".
std::optional<Position> parse_pair(std::string_view text) {
  if (text.size() < 2) return std::nullopt;
  const std::vector<std::string> parts = split(text.substr(1, text.size() - 2), ',');
  const auto x = parse_decimal(trimmed(parts[0]), '.');
  const auto y = parse_decimal(parts.size() > 1 ? trimmed(parts[1]) : "", '.');
  if (!x || !y || !std::isfinite(x->value() + y->value())) return std::nullopt;
  return Position{x->value(), y->value()};
}

bool is_on_earth(Position position) {
  return std::abs(position.x) <= 360 && std::abs(position.y) <= 90;
}

}  // namespace

void read_positions(const Roles& roles, const Figures& data, const std::vector<size_t>& node_of_row,
                    Reading& reading) {
  Network& network = reading.network;
  const bool degrees = roles[kLatitude] && roles[kLongitude];
  if (!degrees && ((!roles[kX] && !roles[kPosition]) || network.geographic)) return;
  if (degrees && !network.geographic) {
    for (Node& node : network.nodes) node.position.reset();
  }
  bool all_on_earth = true;
  bool beyond_unit_square = false;
  for (size_t row = 0; row < node_of_row.size(); ++row) {
    const auto x = data.coordinate(row, degrees ? kLongitude : kX);
    const auto y = data.coordinate(row, degrees ? kLatitude : kY);
    const auto position = x && y    ? Position{*x, *y}
                          : degrees ? std::nullopt
                                    : parse_pair(roles.cell(row, kPosition));
    if (!position || (degrees && !is_on_earth(*position)) || node_of_row[row] == kSkippedRow)
      continue;
    network.nodes[node_of_row[row]].position = position;
    all_on_earth = all_on_earth && is_on_earth(*position);
    beyond_unit_square =
        beyond_unit_square || std::max(std::abs(position->x), std::abs(position->y)) > 1;
  }
  // Layout algorithms fill the unit square; maps keep [longitude, latitude] in "pos".
  const bool pairs_in_degrees = !degrees && !roles[kX] && all_on_earth && beyond_unit_square;
  if (pairs_in_degrees)
    reading.notes.push_back(fmt::format("node attribute {} taken as longitude and latitude",
                                        in_quotes(roles.header(kPosition))));
  network.geographic = degrees || pairs_in_degrees;
}

double great_circle_km(Position a, Position b) {
  constexpr double kEarthRadiusKm = 6371.0088;
  constexpr double kRadians = std::numbers::pi / 180;
  const auto haversine = [](double degrees) {
    return std::pow(std::sin(degrees * kRadians / 2), 2);
  };
  const double share = haversine(a.y - b.y) +
                       std::cos(a.y * kRadians) * std::cos(b.y * kRadians) * haversine(a.x - b.x);
  return 2 * kEarthRadiusKm * std::asin(std::sqrt(std::min(share, 1.0)));
}

}  // namespace rarenet
