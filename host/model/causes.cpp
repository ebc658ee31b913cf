#include "host/model/causes.hpp"

#include <algorithm>

namespace rarenet {

NodeId node_struck_by(const Model& model, ShockId shock) {
  const Range<LinkId> links = model.links_of[shock];
  for (const NodeId node : {model.ends[links[0]].a, model.ends[links[0]].b}) {
    const auto touches = [&](LinkId link) {
      return model.ends[link].a == node || model.ends[link].b == node;
    };
    if (model.arcs[node].size() == links.size() && std::ranges::all_of(links, touches)) return node;
  }
  return -1;
}

Real any_of(const Shocks& model, Range<ShockId> shocks) {
  Real chance = 0;
  for (const ShockId shock : shocks) chance = either(chance, model.shocks[shock].q);
  return chance;
}

Causes::Causes(const Model& model) {
  std::vector<std::pair<LinkId, ShockId>> on_links;
  std::vector<std::pair<NodeId, ShockId>> on_nodes;
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    if (model.links_of[shock].size() == 1) {
      on_links.emplace_back(model.links_of[shock][0], shock);
    } else if (const NodeId node = node_struck_by(model, shock); node >= 0) {
      on_nodes.emplace_back(node, shock);
    } else {
      groups.push_back(shock);
    }
  }
  const auto likeliest_first = [&](int count, const auto& generate) {
    auto lists = Lists<ShockId>::grouped(count, generate);
    for (int list = 0; list < count; ++list) {
      std::ranges::sort(lists.items.begin() + lists.starts[list],
                        lists.items.begin() + lists.starts[list + 1], {},
                        [&](ShockId shock) { return std::pair(-model.shocks[shock].q, shock); });
    }
    return lists;
  };
  of_link = likeliest_first(model.link_count(), [&](auto emit) {
    for (const auto& [link, shock] : on_links) emit(link, shock);
  });
  of_node = likeliest_first(model.nodes, [&](auto emit) {
    for (const auto& [node, shock] : on_nodes) emit(node, shock);
  });
  groups_over = likeliest_first(model.link_count(), [&](auto emit) {
    for (const ShockId group : groups) {
      for (const LinkId link : model.links_of[group]) emit(link, group);
    }
  });
}

}  // namespace rarenet
