#include "host/criteria/flow/pseudoflow_start.hpp"

namespace rarenet {

PseudoflowStart::PseudoflowStart(const Topology& graph, const std::vector<Amount>& flow)
    : graph_(graph), room_(2 * flow.size()), balance_(graph.nodes) {
  std::vector<Amount> loads(graph.nodes);
  for (LinkId link = 0; link < graph.link_count(); ++link) {
    const auto [a, b] = graph.ends[link];
    const Amount capacity = graph.capacities[link];
    const auto [outer, inner] = std::minmax(a, b);
    if (outer >= 2) {
      const int arc = 2 * link;
      room_[arc] = capacity - flow[link];
      room_[arc + 1] = (graph.one_way[link] != 0 ? 0 : capacity) + flow[link];
      balance_[a] -= flow[link];
      balance_[b] += flow[link];
    } else if (inner == 1) {
      delivered_ += capacity;
    } else {
      (outer == 0 ? balance_ : loads)[inner] += capacity;
    }
  }
  for (NodeId node = 2; node < graph.nodes; ++node) {
    delivered_ += std::min(balance_[node], loads[node]);
    balance_[node] -= loads[node];
    if (balance_[node] < 0) in_deficit_.push_back(node);
  }
  inlets_ = Lists<Inlet>::grouped(graph.nodes, [&](auto emit) {
    for (LinkId link = 0; link < graph.link_count(); ++link) {
      const auto [a, b] = graph.ends[link];
      if (a < 2 || b < 2) continue;
      emit(b, Inlet{a, 2 * link});
      emit(a, Inlet{b, 2 * link + 1});
    }
  });
}

PseudoflowView PseudoflowStart::view() const {
  return {graph_.nodes,
          graph_.link_count(),
          graph_.ends.data(),
          graph_.one_way.data(),
          graph_.capacities.data(),
          inlets_.view(),
          room_.data(),
          balance_.data(),
          {in_deficit_.data(), in_deficit_.data() + in_deficit_.size()},
          delivered_};
}

PseudoflowView PseudoflowStart::bind(Memory& memory, const ModelView& model) const {
  return {model.nodes,        model.links,          model.ends,
          model.flow.one_way, model.flow.capacity,  memory.put(inlets_),
          memory.put(room_),  memory.put(balance_), memory.put_range(in_deficit_),
          delivered_};
}

}  // namespace rarenet
