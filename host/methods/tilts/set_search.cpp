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
        views_(kSides * tilts_.size()),
        lowest_(model.capacities) {
    for (LinkId link = 0; link < model.link_count(); ++link) {
      for (const ShockId shock : model.shocks_of[link])
        lowest_[link] = std::min(lowest_[link], model.leaves[shock]);
    }
  }

  NodeSets run(Scaled known) {
    // A set is negligible this far below the likeliest that is known.
    constexpr double kSpareNats = 10;
    parallel_for(context_, tilts_.size(),
                 [&](size_t item, int) { graphs_[item] = graph_.at(tilts_[item]); });
    std::vector<Scaled> values(views_.size());
    parallel_for(context_, tilts_.size(), [&](size_t item, int) {
      for (size_t view = item * kSides; view < (item + 1) * kSides; ++view)
        values[view] = find_minimum_cut(view);
    });
    NodeSets all{.rough_value = std::max(known, std::ranges::max(values, std::less<>()))};
    if (!all.rough_value.is_zero())
      most_nats_ = std::min(most_nats_, kSpareNats - all.rough_value.ln());
    std::vector<Found> found(views_.size());
    parallel_for(context_, views_.size(), [&](size_t item, int) { search_at(item, found[item]); });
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

  /// The loads by themselves are often the minimum cut, though they can never be short, and so are
  /// the supplies. So each tilt is also seen with no limit on the one, and on the other.
  /// A fourth view spreads each group's weight over its links, for the sets that need several
  /// groups.
  enum Side : uint8_t { kPlain, kNoSupplies, kNoLoads, kSpreadGroups, kSides };
  struct View {
    Topology graph;  // Empty if it shows nothing new.
    MaxFlow least;
  };

  /// A cut of this capacity is too unlikely to be short.
  Amount ceiling_at(size_t index) const { return graph_.cut_for(tilts_[index], most_nats_); }
  double nats_for(ShockId group) const { return group < 0 ? 0 : nats_of(model_.shocks[group].q); }

  /// Nothing if it would show no more than the plain view.
  std::optional<Topology> graph_for(size_t index, Side side) const {
    Topology graph = graphs_[index];
    if (side == kSpreadGroups)
      return graph_.spread_groups(graph) ? std::optional(graph) : std::nullopt;
    const NodeId unlimited = side == kNoSupplies ? 0 : 1;
    const std::vector<char>& was_inside = views_[index * kSides].least.is_downstream;
    bool is_new = side == kPlain;
    for (LinkId link = 0; link < graph.link_count() && side != kPlain; ++link) {
      const auto [a, b] = graph.ends[link];
      if (a != unlimited && b != unlimited) continue;
      is_new = is_new || (!was_inside.empty() && was_inside[a] != was_inside[b]);
      graph.capacities[link] = ceiling_at(index);
    }
    return is_new ? std::optional(graph) : std::nullopt;
  }

  /// Returns roughly the probability that it is short.
  Scaled find_minimum_cut(size_t number) {
    const size_t index = number / kSides;
    std::optional<Topology> graph = graph_for(index, static_cast<Side>(number % kSides));
    if (!graph) return {};
    MaxFlow least = max_flow(*graph, ceiling_at(index), context_.cancellation);
    if (least.value == ceiling_at(index)) return {};
    views_[number] = {std::move(*graph), std::move(least)};
    const auto is_inside = [&](NodeId node) {
      return views_[number].least.is_downstream[node] != 0;
    };
    double work = 0;
    Scaled value;
    for (const SetTilt& tilt : tilts_for(model_, entrances_of(model_, is_inside), work))
      value = value + Scaled::from_log(tilt.log_guess);
    return value;
  }

  /// The nodes in random order, with those beside the minimum cut first.
  std::vector<NodeId> order_of_probes(size_t number) const {
    const View& view = views_[number];
    std::vector<char> is_beside(view.graph.nodes);
    for (const LinkId link :
         entrances_of(view.graph, [&](NodeId node) { return view.least.is_downstream[node] != 0; }))
      is_beside[view.graph.ends[link].a] = is_beside[view.graph.ends[link].b] = 1;
    std::vector<NodeId> order = indices(view.graph.nodes);
    std::erase_if(order, [](NodeId node) { return node < 2; });
    Stream stream(context_.aside(Purpose::kPaths).key().at(number));
    for (int left = count_of(order); left > 1; --left)
      std::swap(order[left - 1], order[uniform_below(stream, left)]);
    std::ranges::stable_partition(order, [&](NodeId node) { return is_beside[node] != 0; });
    return order;
  }

  void search_at(size_t number, Found& found) const {
    const size_t index = number / kSides;
    const Topology& graph = views_[number].graph;
    // In arcs looked at, for each of the two kinds of probe: some milliseconds on a small network.
    const int64_t most_work = 600'000 + 40 * int64_t{graph.link_count()};
    const Amount ceiling = ceiling_at(index);
    const MaxFlow& least = views_[number].least;
    if (graph.nodes == 0) return;
    note_cut([&](NodeId node) { return least.is_downstream[node] != 0; }, index, -1, found);
    if (least.value >= ceiling) return;
    const PseudoflowStart start(graph, least.by_link);
    const PseudoflowView net = start.view();
    HostScratch<Pseudoflow> flow(net);
    flow->reset(net);
    int64_t scanned = 0;
    const auto look = [&](Amount enough, ShockId down) {
      context_.cancellation.check();
      if (flow->delivers(net, enough - std::llround(nats_for(down) * TiltedGraph::kUnitsPerNat),
                         CancelPoll(&context_.cancellation)))
        return;
      scanned += graph.link_count();
      note_cut([&](NodeId node) { return flow->is_cut_off(node); }, index, down, found);
    };
    const auto force = [&](NodeId node, ShockId down) {
      // A new load counts against what is delivered, and a new supply does not.
      const Amount amount = least.is_downstream[node] != 0 ? ceiling : -ceiling;
      flow->add_to_balance(node, amount);
      look(std::min(ceiling, ceiling + amount), down);
      flow->add_to_balance(node, -amount);
    };
    for (const NodeId node : order_of_probes(number)) {
      if (flow->looks() + scanned > most_work) break;
      force(node, -1);
    }
    std::vector<ShockId> groups = number % kSides == kSpreadGroups ? ShockList() : graph_.groups();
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

  template <class IsInside>
  void note_cut(IsInside is_inside, size_t found_at, ShockId down, Found& found) const {
    Entrances cut = entrances_of(graphs_[0], is_inside);
    double nats = 0;
    for (size_t index = 0; index < tilts_.size() && nats < most_nats_; ++index) {
      const Amount sum = graph_.capacity_of(cut, graphs_[index]) - graph_.cut_for(tilts_[index], 0);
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
    if (down >= 0 && !std::ranges::binary_search(state, down)) state.push_back(down);
    found.emplace(std::move(entrances), Finding{nats, std::move(state)});
  }

  const Model& model_;
  const TiltedGraph& graph_;
  std::vector<double> tilts_;
  double most_nats_ = TiltedGraph::kMostNats;
  const Context& context_;
  std::vector<Topology> graphs_;  // By tilt.
  std::vector<View> views_;
  std::vector<Amount> lowest_;  // By link of the model: its capacity with everything down.
};

}  // namespace

NodeSets search_node_sets(const Model& model, const TiltedGraph& graph, Scaled known,
                          const Context& context) {
  return NodeSetSearch(model, graph, context).run(known);
}

}  // namespace rarenet
