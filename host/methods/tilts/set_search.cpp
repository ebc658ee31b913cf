#include "host/methods/tilts/set_search.hpp"

#include <map>

#include "host/base/host_scratch.hpp"
#include "host/criteria/flow/pseudoflow_start.hpp"
#include "host/model/max_flow.hpp"

namespace rarenet {
namespace {

/// Doubling from where the largest link hardly counts to where the smallest step outweighs a shock.
std::vector<double> tilts_to_try(const Model& model) {
  constexpr double kMostSteps = 16;
  Amount least = model.demand;
  Amount most = 1;
  double rarest = 1;
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    rarest = std::max(rarest, model.shocks[shock].repair_rate());
    for (const LinkId link : model.links_of[shock]) {
      least = std::min(least, model.capacities[link] - model.leaves[shock]);
      most = std::max(most, model.capacities[link]);
    }
  }
  const double last = std::min(2 * rarest / static_cast<double>(least),
                               TiltedGraph::kMostNatsInDemand / static_cast<double>(model.demand));
  const double first = model.demand == 1 ? last : std::min(last, 1 / static_cast<double>(most));
  const double step = std::max(2.0, std::pow(last / first, 1 / kMostSteps));
  std::vector<double> tilts{last};
  while (tilts.back() > first) tilts.push_back(tilts.back() / step);
  return tilts;
}

class NodeSetSearch {
 public:
  NodeSetSearch(const Model& model, const TiltedGraph& graph, const Context& context)
      : model_(model),
        graph_(graph),
        tilts_(tilts_to_try(model)),
        context_(context),
        graphs_(tilts_.size()),
        flows_(tilts_.size()),
        lowest_(model.capacities) {
    for (LinkId link = 0; link < model.link_count(); ++link) {
      for (const ShockId shock : model.shocks_of[link])
        lowest_[link] = std::min(lowest_[link], model.leaves[shock]);
    }
  }

  NodeSets run(Scaled known) {
    // A set is negligible this far below the likeliest that is known.
    constexpr double kSpareNats = 10;
    std::vector<Scaled> values(tilts_.size());
    parallel_for(context_, tilts_.size(), [&](size_t item, int) { values[item] = find_minimum_cut(item); });
    NodeSets all{.rough_value = std::max(known, std::ranges::max(values, std::less<>()))};
    if (!all.rough_value.is_zero()) most_nats_ = std::min(most_nats_, kSpareNats - all.rough_value.ln());
    std::vector<Found> found(tilts_.size());
    parallel_for(context_, tilts_.size(), [&](size_t item, int) { search_at(item, found[item]); });
    for (size_t item = 1; item < found.size(); ++item) found[0].merge(found[item]);
    std::vector<const Found::value_type*> ranked;
    for (const auto& each : found[0]) ranked.push_back(&each);
    std::ranges::stable_sort(ranked, {}, [](const auto* each) { return each->second.nats; });
    for (const auto* each : ranked) {
      all.sets.push_back(each->first);
      all.states.push_back(each->second.state);
    }
    return all;
  }

 private:
  struct Finding {
    double nats;  // Minus the logarithm of the bound.
    ShockList state;
  };
  using Found = std::map<Entrances, Finding>;

  /// A cut of this capacity is too unlikely to be short.
  Amount ceiling_at(size_t index) const { return graph_.cut_for(tilts_[index], most_nats_); }
  double nats_for(ShockId group) const { return group < 0 ? 0 : nats_of(model_.shocks[group].q); }

  /// Returns roughly the probability that it is short.
  Scaled find_minimum_cut(size_t index) {
    graphs_[index] = graph_.at(tilts_[index]);
    flows_[index] = max_flow(graphs_[index], ceiling_at(index), context_.cancellation);
    if (flows_[index].value == ceiling_at(index)) return {};
    const auto is_inside = [&](NodeId node) { return flows_[index].is_downstream[node] != 0; };
    double work = 0;
    Scaled value;
    for (const SetTilt& tilt : tilts_for(model_, entrances_of(model_, is_inside), work))
      value = value + Scaled::from_log(tilt.log_guess);
    return value;
  }

  void search_at(size_t index, Found& found) const {
    const Topology& graph = graphs_[index];
    // In arcs looked at, for each of the two kinds of probe: some milliseconds on a small network.
    const int64_t most_work = 1'000'000 + 20 * int64_t{graph.link_count()};
    const Amount ceiling = ceiling_at(index);
    const MaxFlow& least = flows_[index];
    if (least.value >= ceiling) return;
    const PseudoflowStart start(graph, least.by_link);
    const PseudoflowView net = start.view();
    HostScratch<Pseudoflow> flow(net);
    flow->reset(net);
    int64_t scanned = 0;
    const auto look = [&](Amount enough, ShockId down) {
      context_.cancellation.check();
      if (flow->delivers(net, enough - std::llround(nats_for(down) * TiltedGraph::kUnitsPerNat))) return;
      scanned += graph.link_count();
      note_cut(*flow, index, down, found);
    };
    const auto force = [&](NodeId node, ShockId down) {
      // A new load counts against what is delivered, and a new supply does not.
      const Amount amount = least.is_downstream[node] != 0 ? ceiling : -ceiling;
      flow->add_to_balance(node, amount);
      look(std::min(ceiling, ceiling + amount), down);
      flow->add_to_balance(node, -amount);
    };
    look(ceiling, -1);
    std::vector<NodeId> order = indices(graph.nodes);
    Stream stream(context_.aside(Purpose::kPaths).key().at(index));
    for (int place = 2; place < graph.nodes && flow->looks() + scanned < most_work; ++place) {
      std::swap(order[place], order[place + uniform_below(stream, graph.nodes - place)]);
      force(order[place], -1);
    }
    std::vector<ShockId> groups = graph_.groups();
    std::ranges::stable_sort(groups, {}, [&](ShockId group) { return -model_.shocks[group].q; });
    for (const ShockId group : groups) {
      if (flow->looks() + scanned > 2 * most_work) break;
      flow->reset(net);
      scanned += graph.link_count();
      NodeId beside = 0;
      for (LinkId link = 0; link < graph.link_count(); ++link) {
        if (!graph_.is_struck(link, group)) continue;
        flow->set_limit(net, link, 0);
        beside = std::max(graph.ends[link].a, graph.ends[link].b);
      }
      look(ceiling, group);
      if (beside >= 2) force(beside, group);
    }
  }

  void note_cut(const Pseudoflow& flow, size_t found_at, ShockId down, Found& found) const {
    const auto is_inside = [&](NodeId node) { return flow.is_cut_off(node); };
    Entrances cut = entrances_of(graphs_[0], is_inside);
    if (down >= 0) std::erase_if(cut, [&](LinkId link) { return graph_.is_struck(link, down); });
    double nats = nats_for(down);
    for (size_t index = 0; index < tilts_.size() && nats < most_nats_; ++index) {
      Amount sum = -graph_.cut_for(tilts_[index], -nats_for(down));
      for (const LinkId link : cut) sum += graphs_[index].capacities[link];
      nats = std::max(nats, static_cast<double>(sum) / TiltedGraph::kUnitsPerNat);
    }
    if (nats >= most_nats_) return;
    Entrances entrances = entrances_of(model_, is_inside);
    Amount lowest = 0;
    for (const LinkId link : entrances) {
      lowest += lowest_[link];
      if (lowest >= model_.demand) return;
    }
    ShockList state = graph_.state_of(cut, tilts_[found_at]);
    if (down >= 0) state.push_back(down);
    found.emplace(std::move(entrances), Finding{nats, std::move(state)});
  }

  const Model& model_;
  const TiltedGraph& graph_;
  std::vector<double> tilts_;
  double most_nats_ = TiltedGraph::kMostNats;
  const Context& context_;
  std::vector<Topology> graphs_;  // By tilt.
  std::vector<MaxFlow> flows_;
  std::vector<Amount> lowest_;  // By link of the model: its capacity with everything down.
};

}  // namespace

NodeSets search_node_sets(const Model& model, const TiltedGraph& graph, Scaled known, const Context& context) {
  return NodeSetSearch(model, graph, context).run(known);
}

}  // namespace rarenet
