#include "host/model/flow_model.hpp"

#include <array>
#include "host/base/disjoint_sets.hpp"
#include "host/model/transport.hpp"

namespace rarenet {
namespace {

class FlowSettler {
 public:
  FlowSettler(const Network& network, Cancellation& cancellation) : cancellation_(cancellation) {
    const Transport transport(network, cancellation);
    graph_ = transport.graph();
    demand_ = transport.needed();
    for (Amount& capacity : graph_.capacities) capacity = std::min(capacity, demand_);
    draft_.nodes = graph_.nodes;
    // add_failures() knows the nodes by the network's numbers, so the two added ones go last.
    const auto renumbered = [&](NodeId node) { return (node + graph_.nodes - 2) % graph_.nodes; };
    for (const LinkEnds link : graph_.ends)
      draft_.ends.push_back({renumbered(link.a), renumbered(link.b)});
    add_failures(network, draft_);
    leaves_.resize(draft_.shocks.size());
    for (LinkId link = 0; link < count_of(network.links) && network.demand; ++link)
      add_states(link, network.links[link].states, transport);
  }

  Model settle() {
    for_each_effect([&](ShockId shock, LinkId link) {
      if (draft_.shocks[shock].q >= 1) graph_.capacities[link] = leaves_[shock];
    });
    DisjointSets merged = contracted();
    if (merged.find(1) == 0) return certainly(0);
    for (LinkEnds& link : graph_.ends) link = {merged.find(link.a), merged.find(link.b)};
    Model model = with_links_on_the_way();
    MaxFlow flow = max_flow(model, demand_, cancellation_);
    if (flow.value < demand_) return certainly(1);
    model.terminals = 2;
    model.demand = demand_;
    model.carried = std::move(flow.by_link);
    model.fullest = max_flow(model, kUnlimited / 2, cancellation_).by_link;
    copy_shocks(model);
    Topology worst = model;
    for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
      for (const LinkId link : model.links_of[shock])
        worst.capacities[link] = std::min(worst.capacities[link], model.leaves[shock]);
    }
    return max_flow(worst, demand_, cancellation_).value == demand_ ? certainly(0) : model;
  }

 private:
  /// Shock k caps the link at c_k with probability P(c_k) / P(capacity >= c_k).
  void add_states(LinkId link, std::vector<CapacityState> states, const Transport& transport) {
    std::ranges::stable_sort(states, {}, &CapacityState::capacity);
    Real at_least = 1;
    for (const CapacityState& state : states) {
      // States that add up to 1 but for rounding leave nothing for the full capacity.
      const Real q = state.probability > 0 && at_least - state.probability < 1e-15L
                         ? 1
                         : state.probability / at_least;
      at_least -= state.probability;
      draft_.shocks.push_back({q, Component::Kind::kLink, link});
      draft_.links_of.append(std::array{link});
      leaves_.push_back(transport.in_units(state.capacity));
    }
  }

  /// Each link of each shock that can lower its capacity.
  template <class Visit>
  void for_each_effect(Visit visit) const {
    for (ShockId shock = 0; shock < count_of(leaves_); ++shock) {
      for (const LinkId link : draft_.links_of[shock]) {
        if (draft_.shocks[shock].q > 0 && leaves_[shock] < graph_.capacities[link])
          visit(shock, link);
      }
    }
  }

  /// No cut that is too small crosses a link that always carries the demand. That joins its ends if
  /// it is two-way, or leaves node 0, or enters node 1.
  DisjointSets contracted() const {
    std::vector<char> can_fail(graph_.ends.size());
    for_each_effect([&](ShockId, LinkId link) { can_fail[link] = 1; });
    DisjointSets merged(graph_.nodes);
    for (LinkId link = graph_.link_count(); link-- > 0;) {
      const auto [a, b] = graph_.ends[link];
      if (can_fail[link] == 0 && graph_.capacities[link] == demand_ &&
          (graph_.one_way[link] == 0 || merged.find(a) == 0 || merged.find(b) == 1))
        merged.unite(a, b);
    }
    return merged;
  }

  /// Keeps the nodes that node 0 reaches and that reach node 1, and the useful links among them.
  Model with_links_on_the_way() {
    const auto is_useful = [&](LinkId link) {
      const auto [a, b] = graph_.ends[link];
      return a != b && graph_.capacities[link] > 0 &&
             (graph_.one_way[link] == 0 || (a != 1 && b != 0));
    };
    const auto arcs_leading = [&](bool forward) {
      return Lists<Arc>::grouped(graph_.nodes, [&](auto emit) {
        for (LinkId link = 0; link < graph_.link_count(); ++link) {
          const auto [a, b] = graph_.ends[link];
          if (is_useful(link) && (forward || graph_.one_way[link] == 0)) emit(a, Arc{b, link});
          if (is_useful(link) && (!forward || graph_.one_way[link] == 0)) emit(b, Arc{a, link});
        }
      });
    };
    const std::vector<int> to_sink = hops_from(arcs_leading(false), 1);
    Model model;
    std::vector<NodeId> new_node(graph_.nodes, -1);
    for (const NodeId node : {0, 1}) new_node[node] = model.nodes++;
    for (const NodeId node : breadth_first(arcs_leading(true), 0)) {
      if (node > 1 && to_sink[node] >= 0) new_node[node] = model.nodes++;
    }
    new_link_.assign(graph_.ends.size(), -1);
    for (LinkId link = 0; link < graph_.link_count(); ++link) {
      const LinkEnds ends{new_node[graph_.ends[link].a], new_node[graph_.ends[link].b]};
      if (!is_useful(link) || ends.a < 0 || ends.b < 0) continue;
      new_link_[link] = model.link_count();
      model.ends.push_back(ends);
      model.capacities.push_back(graph_.capacities[link]);
      model.one_way.push_back(graph_.one_way[link]);
    }
    model.arcs = arcs_of(model.nodes, model.ends);
    return model;
  }

  void copy_shocks(Model& model) const {
    std::vector<ShockId> last_shock(model.ends.size(), -1);
    ShockId latest = -1;
    for_each_effect([&](ShockId shock, LinkId old_link) {
      const LinkId link = new_link_[old_link];
      if (link < 0 || std::exchange(last_shock[link], shock) == shock) return;
      if (std::exchange(latest, shock) != shock) {
        model.shocks.push_back(draft_.shocks[shock]);
        model.leaves.push_back(leaves_[shock]);
        model.links_of.close();
      }
      model.links_of.items.push_back(link);
      ++model.links_of.starts.back();
    });
    model.shocks_of = transposed(model.links_of, model.link_count());
  }

  Cancellation& cancellation_;
  Topology graph_;
  Amount demand_;
  Draft draft_;  // For its shocks.
  std::vector<Amount> leaves_;
  std::vector<LinkId> new_link_;
};

}  // namespace

Model build_flow_model(const Network& network, Cancellation& cancellation) {
  return FlowSettler(network, cancellation).settle();
}

Model as_flow(const Model& model, Cancellation& cancellation) {
  Model flow = model;
  flow.demand = model.terminals - 1;
  flow.terminals = 2;
  flow.independent = false;
  flow.leaves.assign(model.shocks.size(), 0);
  flow.capacities.assign(model.ends.size(), flow.demand);
  flow.one_way.assign(model.ends.size(), 0);
  if (model.terminals > 2) {
    // Node 1 becomes the sink, and the terminal that it was goes last.
    const auto moved = [&](NodeId node) { return node == 1 ? model.nodes : node; };
    for (LinkEnds& link : flow.ends) link = {moved(link.a), moved(link.b)};
    for (NodeId terminal = 1; terminal < model.terminals; ++terminal) {
      flow.ends.push_back({moved(terminal), 1});
      flow.capacities.push_back(1);
      flow.one_way.push_back(1);
      flow.shocks_of.close();
    }
    flow.arcs = arcs_of(++flow.nodes, flow.ends);
  }
  flow.carried = max_flow(flow, flow.demand, cancellation).by_link;
  flow.fullest = max_flow(flow, kUnlimited / 2, cancellation).by_link;
  return flow;
}

ShockId leading_shock(const Model& model, ShockId shock) {
  if (!model.is_of_flow()) return shock;
  const auto on_its_link = model.shocks_of[model.links_of[shock][0]];
  return *std::ranges::find_if(on_its_link, [&](ShockId other) {
    return model.shocks[other].kind == model.shocks[shock].kind &&
           model.shocks[other].index == model.shocks[shock].index;
  });
}

std::vector<ShockId> own_shocks(const Model& model, LinkId link) {
  std::vector<ShockId> own;
  std::ranges::copy_if(model.shocks_of[link], std::back_inserter(own),
                       [&](ShockId shock) { return model.links_of[shock].size() == 1; });
  std::ranges::stable_sort(own, {}, [&](ShockId shock) { return model.leaves[shock]; });
  return own;
}

}  // namespace rarenet
