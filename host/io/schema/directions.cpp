#include "host/io/schema/directions.hpp"

#include "host/base/lists.hpp"
#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/node_names.hpp"
#include "host/io/schema/service.hpp"

namespace rarenet {
namespace {

/// As OpenStreetMap, osm2pgrouting, GMNS and ArcGIS write them.
LinkDirection parse_direction(std::string_view cell) {
  if (is_missing(cell)) return LinkDirection::kUnstated;
  if (const std::optional<bool> plain = parse_yes_no(cell))
    return *plain ? LinkDirection::kForward : LinkDirection::kBoth;
  std::string word = lowercase(without_point_zero(cell));
  if (is_among(word, "-1 -1.0 reversed reverse backward tf")) return LinkDirection::kBackward;
  std::erase_if(word, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  if (is_among(word, "forward ft oneway")) return LinkDirection::kForward;
  return is_among(cell, "2 3") ||
                 is_among(word, "both b twoway bidirectional unknown reversible alternating")
             ? LinkDirection::kBoth
             : LinkDirection::kUnreadable;
}

}  // namespace

LinkDirection marked_direction(const Roles& roles, size_t row) {
  if (!roles[Role::kOneWay]) return LinkDirection::kUnstated;
  LinkDirection direction = parse_direction(roles.cell(row, Role::kOneWay));
  for (const Column& rival : roles.rivals(Role::kOneWay)) {
    const LinkDirection other = parse_direction(roles.records().cell(row, rival.index));
    if (other < LinkDirection::kBoth) continue;
    if (direction >= LinkDirection::kBoth && is_one_way(direction) != is_one_way(other))
      roles.refuse_rivals(row, Role::kOneWay, roles[Role::kOneWay].index, rival.index);
    // One column may say that a link is one-way, and another which way.
    direction = std::max(direction, other);
  }
  return direction;
}

CostSigns::CostSigns(const Roles& roles) : records_(roles.records()) {
  if (roles[Role::kOneWay] || roles.chosen(Role::kOneWay)) return;
  for (int column = count_of(roles.headers()); column-- > 0;) {
    if (roles.headers()[column].stem == "cost") forward_ = column;
    if (roles.headers()[column].stem == "reversecost") backward_ = column;
  }
}

LinkDirection CostSigns::of(size_t row, bool must_exist) const {
  const bool is_forward_closed = real_or_nan(records_.cell(row, forward_)) < 0;
  const bool is_backward_closed = real_or_nan(records_.cell(row, backward_)) < 0;
  if (is_forward_closed && is_backward_closed && must_exist)
    records_.fail(row,
                  "cost and reverse_cost are both negative, which closes the link; remove the row, "
                  "or give --column one_way=none");
  return is_forward_closed    ? LinkDirection::kBackward
         : is_backward_closed ? LinkDirection::kForward
                              : LinkDirection::kBoth;
}

}  // namespace rarenet
