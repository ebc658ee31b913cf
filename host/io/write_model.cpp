// Writes the model file, one node or link to a line.
#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "rarenet/read.hpp"

namespace rarenet {
namespace {

using Json = nlohmann::ordered_json;

std::string dumped(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

template <class Items, class ToJson>
std::string json_lines(const Items& items, ToJson to_json) {
  std::string lines = "[";
  for (size_t i = 0; i < items.size(); ++i) {
    lines += i == 0 ? "\n  " : ",\n  ";
    lines += dumped(to_json(items[i], i));
  }
  return lines + "]";
}

/// JSON has no infinity.
Json amount_json(double amount) { return std::isinf(amount) ? Json("inf") : Json(amount); }

}  // namespace

std::string to_json(const Network& network) {
  const std::vector<std::string> names = link_names(network);
  const auto id_of = [&](size_t node, size_t /*position*/ = 0) {
    return network.nodes.at(node).id;
  };
  const auto group_json = [&](const Group& group, size_t) {
    Json json{
        {"name", group.name}, {"q", group.q}, {"links", Json::array()}, {"nodes", Json::array()}};
    if (group.mttr) json["mttr"] = *group.mttr;
    for (const size_t link : group.links) json["links"].push_back(names.at(link));
    for (const size_t node : group.nodes) json["nodes"].push_back(id_of(node));
    return json;
  };
  const auto node_json = [&](const Node& node, size_t) {
    Json json{{"id", node.id}};
    if (!node.label.empty()) json["label"] = node.label;
    if (node.q != 0) json["q"] = node.q;
    if (node.q != 0 && node.mttr) json["mttr"] = *node.mttr;
    if (node.customers) json["customers"] = *node.customers;
    if (node.load) json["load"] = amount_json(*node.load);
    if (node.mean_load) json["mean_load"] = amount_json(*node.mean_load);
    if (node.supply) json["supply"] = amount_json(*node.supply);
    if (node.position) {
      json[network.geographic ? "longitude" : "x"] = node.position->x;
      json[network.geographic ? "latitude" : "y"] = node.position->y;
    }
    return json;
  };
  const auto link_json = [&](const Link& link, size_t index) {
    // In a directed file, two-way links that ran opposite ways would be read as one.
    const bool is_turned = network.directed && !link.one_way && link.target < link.source;
    const bool is_swapped = is_turned && link.capacity && link.reverse_capacity;
    Json json{{"id", names[index]},
              {"source", id_of(is_turned ? link.target : link.source)},
              {"target", id_of(is_turned ? link.source : link.target)}};
    if (!std::isnan(link.q)) json["q"] = link.q;
    if (!std::isnan(link.q) && link.mttr) json["mttr"] = *link.mttr;
    if (link.capacity)
      json["capacity"] = amount_json(is_swapped ? *link.reverse_capacity : *link.capacity);
    if (link.capacity && link.reverse_capacity)
      json["reverse_capacity"] = amount_json(is_swapped ? *link.capacity : *link.reverse_capacity);
    for (const CapacityState& state : link.states)
      json["states"].push_back(
          {{"capacity", amount_json(state.capacity)}, {"probability", state.probability}});
    if (network.directed) json["one_way"] = link.one_way;
    return json;
  };
  const std::string unit =
      network.unit.empty() ? "" : "\"amount_unit\": " + dumped(network.unit) + ",\n ";
  return fmt::format(
      "{{\"directed\": {}, \"multigraph\": true,\n \"graph\": {{{}\"terminals\": {},\n "
      "\"sources\": {},\n \"groups\": {}}},\n"
      " \"nodes\": {},\n \"edges\": {}}}\n",
      network.directed, unit, json_lines(network.terminals, id_of),
      json_lines(network.sources, id_of), json_lines(network.groups, group_json),
      json_lines(network.nodes, node_json), json_lines(network.links, link_json));
}

}  // namespace rarenet
