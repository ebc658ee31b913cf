#include "host/methods/tilts/tilted_graph.hpp"

#include <map>
#include <queue>

#include "host/base/host_scratch.hpp"
#include "host/criteria/flow/pseudoflow_start.hpp"

namespace rarenet {

TiltedGraph::TiltedGraph(const Model& model)
    : model_(model), causes_(model), last_drawn_first_(model.shocks_of) {
  graph_.nodes = model.nodes;
  std::vector<NodeId> leaving = indices(model.nodes);
  for (NodeId node = 2; node < model.nodes; ++node) {
    if (causes_.of_node[node].size() == 0 || model.arcs[node].size() <= 2) continue;
    add({node, leaving[node] = graph_.nodes++}, true, -1);
  }
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const auto [a, b] = model.ends[link];
    const bool is_split = leaving[a] != a || leaving[b] != b;
    const bool is_one_way = model.one_way[link] != 0;
    if (!is_split || (a != 1 && b != 0)) add({leaving[a], b}, is_split || is_one_way, link);
    if (is_split && !is_one_way && b != 1 && a != 0) add({leaving[b], a}, true, link);
    const auto first = last_drawn_first_.items.begin();
    std::sort(first + last_drawn_first_.starts[link], first + last_drawn_first_.starts[link + 1],
              [&](ShockId one, ShockId other) { return is_drawn_before(model, other, one); });
  }
}

void TiltedGraph::add(LinkEnds ends, bool is_one_way, LinkId original) {
  graph_.ends.push_back(ends);
  graph_.one_way.push_back(static_cast<uint8_t>(is_one_way));
  originals_.push_back(original);
}

Topology TiltedGraph::at(double tilt) const {
  Topology graph = graph_;
  for (LinkId link = 0; link < graph.link_count(); ++link) {
    const LinkId original = originals_[link];
    double nats = 0;
    if (original < 0) {
      nats = nats_of(any_of(model_, causes_.of_node[graph.ends[link].a]));
    } else {
      nats = tilted_capacity(model_, original, tilt);
      for (const ShockId shock : last_drawn_first_[original])
        nats = with_shock(nats, tilt * static_cast<double>(model_.leaves[shock]),
                          model_.shocks[shock].q);
    }
    graph.capacities.push_back(
        std::clamp<Amount>(std::llround(nats * kUnitsPerNat), 0, cut_for(tilt, kMostNats)));
  }
  return graph;
}

bool TiltedGraph::spread_groups(Topology& graph) const {
  bool has_changed = false;
  for (LinkId link = 0; link < graph.link_count(); ++link) {
    if (originals_[link] < 0) continue;
    for (const ShockId group : causes_.groups_over[originals_[link]]) {
      const Amount share = weight_of(group) / model_.links_of[group].size();
      has_changed = has_changed || share < graph.capacities[link];
      graph.capacities[link] = std::min(graph.capacities[link], share);
    }
  }
  return has_changed;
}

Amount TiltedGraph::capacity_of(const std::vector<LinkId>& cut, const Topology& graph) const {
  Amount sum = 0;
  std::map<ShockId, Amount> covered;
  for (const LinkId link : cut) {
    sum += graph.capacities[link];
    if (originals_[link] < 0) continue;
    for (const ShockId group : causes_.groups_over[originals_[link]])
      covered[group] += graph.capacities[link];
  }
  for (const auto& [group, amount] : covered) sum -= std::max<Amount>(amount - weight_of(group), 0);
  return sum;
}

ShockList TiltedGraph::state_of(const std::vector<LinkId>& cut, double tilt) const {
  ShockList state;
  for (const LinkId link : cut) {
    const LinkId original = originals_[link];
    if (original < 0) state.push_back(causes_.of_node[graph_.ends[link].a][0]);
    if (original < 0 || model_.shocks_of[original].size() == 0) continue;
    const auto gain_of = [&](ShockId shock) {
      return tilted_capacity(model_, original, tilt) -
             tilt * static_cast<double>(model_.leaves[shock]) - nats_of(model_.shocks[shock].q);
    };
    const ShockId best = std::ranges::max(model_.shocks_of[original], {}, gain_of);
    if (gain_of(best) > 0) state.push_back(best);
  }
  std::ranges::sort(state);
  state.erase(std::unique(state.begin(), state.end()), state.end());
  return state;
}

void TiltedGraph::grow_minimum_cut(
    double tilt, Stream& stream, Cancellation& cancellation,
    const std::function<bool(const ShockList&, double)>& visit) const {
  const Topology graph = at(tilt);
  const Amount ceiling = cut_for(tilt, kMostNats);
  const PseudoflowStart start(graph, std::vector<Amount>(graph.ends.size()));
  const PseudoflowView net = start.view();
  HostScratch<Pseudoflow> flow(net);
  flow->reset(net);
  // A node outside the region has a supply that keeps it out of the cut.
  for (NodeId node = 2; node < graph.nodes; ++node) flow->add_to_balance(node, ceiling);
  std::vector<char> is_met(graph.nodes);
  // Each link takes a random time to cross.
  std::priority_queue<std::pair<double, NodeId>> waiting;
  if (graph.nodes > 2) waiting.emplace(0, 2 + uniform_below(stream, graph.nodes - 2));
  double work = 100.0 * graph.link_count();
  int64_t looks = 0;
  for (int size = 0, next_look = 4; !waiting.empty();) {
    const auto [earliness, node] = waiting.top();
    waiting.pop();
    if (std::exchange(is_met[node], 1) == 0) {
      ++size;
      flow->add_to_balance(node, -ceiling);
      for (const Inlet inlet : net.inlets[node]) {
        if (is_met[inlet.from] == 0)
          waiting.emplace(earliness - 0.5 - uniform(stream.next()), inlet.from);
      }
    }
    if (size < next_look && !waiting.empty()) continue;
    next_look += 1 + size / 6;
    cancellation.check();
    if (flow->delivers(net, ceiling, CancelPoll(&cancellation))) break;
    const Entrances cut = entrances_of(graph, [&](NodeId each) { return flow->is_cut_off(each); });
    work += 2.0 * graph.link_count() + 10.0 * count_of(cut) +
            3.0 * static_cast<double>(flow->looks() - looks);
    looks = flow->looks();
    if (!visit(state_of(cut, tilt), std::exchange(work, 0))) return;
  }
  visit({}, work);
}

}  // namespace rarenet
