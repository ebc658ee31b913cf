#include "host/criteria/connectivity/connectivity.hpp"

#include "host/criteria/connectivity/search.hpp"

namespace rarenet {
namespace {

/// Each node's arcs with the one that leads toward `goal` last, so that a search of a state that is
/// up goes nearly straight there.
Lists<Arc> arcs_toward(const Topology& model, NodeId goal) {
  std::vector<int> nearness(model.nodes);
  int next = model.nodes;
  for (const NodeId node : breadth_first(model.arcs, goal)) nearness[node] = next--;
  Lists<Arc> arcs = model.arcs;
  for (NodeId node = 0; node < model.nodes; ++node) {
    std::ranges::sort(arcs.items.begin() + arcs.starts[node],
                      arcs.items.begin() + arcs.starts[node + 1], {},
                      [&](Arc arc) { return std::pair(nearness[arc.to], arc.link); });
  }
  return arcs;
}

}  // namespace

std::unique_ptr<LikelyCuts> Connectivity::search_for_cuts(const Model& model,
                                                          Cancellation& cancellation) {
  return std::make_unique<CutSearch>(model, cancellation);
}

ModelView Connectivity::bind_for_searches(Memory& memory, const Model& model) {
  ModelView view = memory.put(model);
  if (model.terminals == 2) view.arcs = memory.put(arcs_toward(model, 1));
  return view;
}

int Connectivity::fewest_shocks_in_a_cut(const Model& model) {
  return disjoint_trees(model, std::clamp(2'000'000 / model.link_count(), 1, 64)).size();
}

}  // namespace rarenet
