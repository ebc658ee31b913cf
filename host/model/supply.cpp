#include "host/model/supply.hpp"

#include "host/base/disjoint_sets.hpp"
#include "host/model/names.hpp"

namespace rarenet {

SupplyModel::SupplyModel(const Network& network) {
  const Draft draft = draft_of(network);
  const std::vector<Fate> fates = link_fates(draft);
  const auto is_one_way = [&](LinkId link) {
    return network.directed && link < count_of(network.links) && network.links[link].one_way;
  };
  DisjointSets merged(draft.nodes);
  for (LinkId link = 0; link < count_of(fates); ++link) {
    if (fates[link] == Fate::kPerfect && !is_one_way(link))
      merged.unite(draft.ends[link].a, draft.ends[link].b);
  }
  // Whatever the supply reaches for certain is one with it, since nothing needs to lead back there.
  const auto sure_arcs = Lists<Arc>::grouped(draft.nodes, [&](auto emit) {
    for (LinkId link = 0; link < count_of(fates); ++link) {
      if (fates[link] == Fate::kPerfect)
        emit(merged.find(draft.ends[link].a), Arc{merged.find(draft.ends[link].b), link});
    }
  });
  for (const NodeId node : breadth_first(sure_arcs, merged.find(draft.terminals[0])))
    merged.unite(node, draft.terminals[0]);
  const auto onward = Lists<Arc>::grouped(draft.nodes, [&](auto emit) {
    for (LinkId link = 0; link < count_of(fates); ++link) {
      if (fates[link] == Fate::kDown) continue;
      const NodeId a = merged.find(draft.ends[link].a);
      const NodeId b = merged.find(draft.ends[link].b);
      emit(a, Arc{b, link});
      if (!is_one_way(link)) emit(b, Arc{a, link});
    }
  });
  std::vector<NodeId> new_node(draft.nodes, -1);
  for (const NodeId node : breadth_first(onward, merged.find(draft.terminals[0])))
    new_node[node] = nodes++;
  for (NodeId node = 0; node < count_of(network.nodes); ++node)
    node_of.push_back(new_node[merged.find(node)]);
  terminals = 1;

  std::vector<LinkId> new_link(fates.size(), -1);
  for (LinkId link = 0; link < count_of(fates); ++link) {
    const NodeId a = new_node[merged.find(draft.ends[link].a)];
    const NodeId b = new_node[merged.find(draft.ends[link].b)];
    if (fates[link] == Fate::kDown || a == b || a < 0 || b < 0 || (is_one_way(link) && b == 0))
      continue;
    new_link[link] = link_count();
    ends.push_back({a, b});
    one_way.push_back(static_cast<uint8_t>(is_one_way(link) && a != 0));
    is_directed = is_directed || one_way.back() != 0;
  }
  arcs = arcs_of(nodes, ends);
  copy_shocks(draft, new_link, *this);
  for (ShockId shock = 0; shock < shock_count() && without_repair_time < 0; ++shock) {
    const std::optional<double> hours =
        repair_time(network, shocks[shock].kind, shocks[shock].index);
    repair_rates.push_back(1 / hours.value_or(1));
    if (!hours) without_repair_time = shock;
  }
  has_rates = without_repair_time < 0;
  if (!has_rates) repair_rates.assign(shocks.size(), 0);
}

}  // namespace rarenet
