// From the user's Network to the shock model.
#include <fmt/core.h>

#include <unordered_map>

#include "host/model/flow_model.hpp"
#include "host/model/model.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

template <class Part>
void check_failure_data(const Part& part, const char* kind, size_t index) {
  if (!(part.q >= 0 && part.q <= 1))
    throw InputError(fmt::format("{} {} has failure probability {}; give a value from 0 to 1", kind,
                                 index, part.q));
  if (part.mttr && !(*part.mttr > 0 && std::isfinite(*part.mttr)))
    throw InputError(fmt::format("{} {} has a repair time of {}; give hours above 0, or none", kind,
                                 index, *part.mttr));
}

void check_index(size_t index, size_t count, const char* what) {
  if (index < count) return;
  throw InputError(
      fmt::format("{} is index {}, but there are only {}; indices start at 0", what, index, count));
}

}  // namespace

void check_components(const Network& network) {
  const size_t nodes = network.nodes.size();
  for (size_t i = 0; i < nodes; ++i) check_failure_data(network.nodes[i], "node", i);
  for (size_t i = 0; i < network.links.size(); ++i) {
    check_failure_data(network.links[i], "link", i);
    check_index(std::max(network.links[i].source, network.links[i].target), nodes, "a link's node");
  }
  for (size_t i = 0; i < network.groups.size(); ++i) {
    const Group& group = network.groups[i];
    check_failure_data(group, "group", i);
    for (const size_t link : group.links) check_index(link, network.links.size(), "a group's link");
    for (const size_t node : group.nodes) check_index(node, nodes, "a group's node");
  }
  for (const size_t node : network.terminals) check_index(node, nodes, "a terminal node");
  for (const size_t node : network.sources) check_index(node, nodes, "a source node");
}

void add_failures(const Network& network, Draft& draft) {
  const Lists<Arc> arcs = arcs_of(draft.nodes, draft.ends);
  auto& members = draft.links_of.items;
  const auto add_links_at = [&](size_t node) {
    for (const Arc arc : arcs[static_cast<NodeId>(node)]) members.push_back(arc.link);
  };
  const auto close_shock = [&](double q, Component::Kind kind, int index) {
    draft.links_of.close();
    draft.shocks.push_back({q, kind, index});
  };
  for (LinkId link = 0; link < count_of(network.links); ++link) {
    members.push_back(link);
    close_shock(network.links[link].q, Component::Kind::kLink, link);
  }
  for (NodeId node = 0; node < count_of(network.nodes); ++node) {
    if (network.nodes[node].q == 0) continue;
    add_links_at(node);
    close_shock(network.nodes[node].q, Component::Kind::kNode, node);
  }
  for (int index = 0; index < count_of(network.groups); ++index) {
    const Group& group = network.groups[index];
    for (const size_t link : group.links) members.push_back(static_cast<LinkId>(link));
    for (const size_t node : group.nodes) add_links_at(node);
    close_shock(group.q, Component::Kind::kGroup, index);
  }
}

Draft draft_of(const Network& network) {
  Draft draft;
  draft.nodes = count_of(network.nodes);
  for (const Link& link : network.links) {
    draft.ends.push_back({static_cast<NodeId>(link.source), static_cast<NodeId>(link.target)});
  }
  if (!network.sources.empty()) {
    // One more terminal feeds every source, through a link that fails only with that source.
    const NodeId supply = draft.nodes++;
    draft.terminals.push_back(supply);
    for (const size_t source : network.sources)
      draft.ends.push_back({supply, static_cast<NodeId>(source)});
  }
  for (const size_t terminal : network.terminals)
    draft.terminals.push_back(static_cast<NodeId>(terminal));
  add_failures(network, draft);
  return draft;
}

Model build_model(const Network& network) {
  Cancellation never;
  return build_model(network, never);
}

Model build_model(const Network& network, Cancellation& cancellation) {
  check_components(network);
  const auto& terminals = network.terminals;
  const bool one_node =
      std::ranges::all_of(terminals, [&](size_t node) { return node == terminals[0]; });
  if (!network.demand && (terminals.empty() || (one_node && network.sources.empty()))) {
    throw InputError(
        "too few terminals: name two different ones with --terminals A,B, or one with --sources");
  }
  return network.demand || network.directed ? build_flow_model(network, cancellation)
                                            : settle(draft_of(network));
}

size_t count_shocks(const Network& network) {
  const auto can_fail = [](const auto& component) { return component.q > 0; };
  size_t states = 0;
  for (const Link& link : network.links) {
    for (const CapacityState& state : link.states)
      states += network.demand && state.probability > 0 ? 1 : 0;
  }
  return states + std::ranges::count_if(network.links, can_fail) +
         std::ranges::count_if(network.nodes, can_fail) +
         std::ranges::count_if(network.groups, can_fail);
}

std::vector<std::string> link_names(const Network& network) {
  struct Uses {
    int total = 0;
    int numbered = 0;
  };
  std::unordered_map<std::string, Uses> uses;
  std::unordered_map<std::string_view, int> id_uses;
  for (const Link& link : network.links) ++id_uses[link.id];
  std::vector<std::string> names;
  std::vector<Uses*> shared_with;
  for (const Link& link : network.links) {
    const std::string& source = network.nodes.at(link.source).id;
    const std::string& target = network.nodes.at(link.target).id;
    const bool has_id = !link.id.empty() && id_uses[link.id] == 1;
    names.push_back(has_id ? link.id : fmt::format("{}-{}", source, target));
    // A-B and B-A are parallel.
    const bool reversed = !has_id && target < source;
    shared_with.push_back(&uses[reversed ? fmt::format("{}-{}", target, source) : names.back()]);
    ++shared_with.back()->total;
  }
  for (size_t i = 0; i < names.size(); ++i) {
    if (shared_with[i]->total > 1) names[i] += fmt::format("#{}", ++shared_with[i]->numbered);
  }
  return names;
}

}  // namespace rarenet
