#include "host/io/nodes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>

#include "host/io/failure_data.hpp"
#include "host/io/strings.hpp"

namespace rarenet {
namespace {

using enum Role;

std::optional<size_t> as_index(std::string_view text) {
  size_t index = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), index);
  return error == std::errc() && end == text.end() ? std::optional(index) : std::nullopt;
}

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

void read_positions(const Roles& roles, const FailureData& data, Reading& reading) {
  Network& network = reading.network;
  const bool degrees = roles[kLatitude] && roles[kLongitude];
  bool all_on_earth = true;
  bool beyond_unit_square = false;
  for (size_t row = 0; row < network.nodes.size(); ++row) {
    const auto x = data.coordinate(row, degrees ? kLongitude : kX);
    const auto y = data.coordinate(row, degrees ? kLatitude : kY);
    const auto position = x && y    ? Position{*x, *y}
                          : degrees ? std::nullopt
                                    : parse_pair(roles.cell(row, kPosition));
    if (!position || (degrees && !is_on_earth(*position))) continue;
    network.nodes[row].position = position;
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

}  // namespace

NodeTable::NodeTable(const Document& document, const Roles& node_roles, const ModelOptions& options,
                     Reading& reading)
    : options_(options),
      nodes_(reading.network.nodes),
      names_(nodes_),
      declared_(document.nodes.size() > 0),
      ends_are_positions_(document.ends_may_be_positions),
      minds_letter_case_(document.is_table && options.letter_case != "keep") {
  const Records& records = document.nodes;
  const FailureData data(node_roles, document, options);
  nodes_.reserve(records.size());
  for (size_t row = 0; row < records.size(); ++row) {
    const std::string_view label = node_roles.cell(row, kLabel);
    std::string id(node_roles.cell(row, kId));
    if (!node_roles[kId]) id = label.empty() || names_.find_id(label) ? std::to_string(row) : label;
    if (id.empty()) records.fail(row, "this node has no id; give it one");
    if (const auto twin = names_.find_id(id)) {
      records.fail(row,
                   fmt::format("node {} is already declared at {}; give each node an id of its own",
                               in_quotes(id), records.place(*twin)));
    }
    // Where ids are numbers, a number in a link is an id.
    if (node_roles[kId] && as_index(id)) ends_are_positions_ = false;
    Node& node = nodes_[names_.add(id)];
    node.label = label;
    node.q = data.probability(row).value_or(options.node_q.value_or(0));
  }
  read_positions(node_roles, data, reading);
}

size_t NodeTable::end_of(const Roles& link_roles, size_t row, Role end) {
  const Records& links = link_roles.records();
  if (row + 4 < links.size()) names_.prefetch(link_roles.cell(row + 4, end));
  std::string_view name = link_roles.cell(row, end);
  // A column of numbers with one gap comes out of a spreadsheet or pandas as "7.0": that is node 7.
  if (const std::string_view whole = without_point_zero(name);
      whole != name && !names_.find_id(name))
    name = whole;
  if (name.empty())
    links.fail(row,
               fmt::format("this link has no {}; fill it in, or remove the row", name_of(end)));
  if (const auto position = ends_are_positions_ ? as_index(name) : std::nullopt;
      position && declared_ && *position < nodes_.size()) {
    return *position;
  }
  if (const auto node = names_.find_id(name)) return *node;
  if (!declared_) return add_undeclared(name, links, row);
  links.fail(row,
             fmt::format("the {} {} is not a declared node; declare it, or correct the link.{}",
                         name_of(end), in_quotes(name), names_.nearest(name)));
}

size_t NodeTable::add_undeclared(std::string_view name, const Records& links, size_t row) {
  if (minds_letter_case_) {
    std::string folded = lowercase(name);
    const auto found = capitalised_.find(folded);
    const std::optional<size_t> twin =
        found != capitalised_.end() ? found->second : names_.find_id(folded);
    if (twin && options_.letter_case == "ignore") return *twin;
    if (twin) {
      links.fail(row, fmt::format("{} and {} differ only in letter case; give --letter-case ignore "
                                  "if they are one node, or --letter-case keep if two",
                                  in_quotes(name), in_quotes(nodes_[*twin].id)));
    }
    if (folded != name) capitalised_.emplace(std::move(folded), nodes_.size());
  }
  const size_t node = names_.add(name);
  nodes_[node].q = options_.node_q.value_or(0);
  return node;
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
