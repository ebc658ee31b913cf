#include "host/methods/planning/crossings.hpp"

#include "host/model/names.hpp"
#include "host/model/upgrade.hpp"

namespace rarenet {

CrossingFinder::CrossingFinder(const Network& base, const Network& bought, const Levers& levers,
                               const Basket& choice, const std::vector<double>* worth,
                               Cancellation& cancellation)
    : base_(base),
      bought_(bought),
      levers_(levers),
      choice_(choice),
      worth_(worth),
      cancellation_(cancellation) {
  if (bought.demand) transport_.emplace(bought, cancellation);
  std::vector<LinkEnds> ends;
  ends.reserve(bought.links.size());
  for (const Link& link : bought.links)
    ends.push_back({static_cast<NodeId>(link.source), static_cast<NodeId>(link.target)});
  arcs_ = arcs_of(count_of(bought.nodes), ends);
  for (const Levers::Rescue& rescue : levers.rescues) {
    if (rescue.link != nullptr && choice[rescue.purchase] != 0)
      levers_of_new_links_.push_back(rescue.lever);
  }
}

/// Notes what is down, and sorts the failures into the cut's members and the rescues that failed.
void CrossingFinder::strike(const std::vector<Failure>& failures, PoolCut& cut) {
  is_link_down_.assign(bought_.links.size(), 0);
  is_link_struck_.assign(bought_.links.size(), 0);
  is_node_down_.assign(bought_.nodes.size(), 0);
  has_failed_.assign(levers_.count(), 0);
  const auto take_down = [&](Component::Kind kind, size_t index) {
    if (kind == Component::Kind::kLink) is_link_down_[index] = 1;
    if (kind == Component::Kind::kNode) is_node_down_[index] = 1;
    if (kind != Component::Kind::kGroup) return;
    for (const size_t link : bought_.groups[index].links) is_link_down_[link] = 1;
    for (const size_t node : bought_.groups[index].nodes) is_node_down_[node] = 1;
  };
  const auto take_down_the_certain = [&](Component::Kind kind, const auto& parts) {
    for (size_t index = 0; index < parts.size(); ++index) {
      if (parts[index].q == 1) take_down(kind, index);
    }
  };
  take_down_the_certain(Component::Kind::kLink, bought_.links);
  take_down_the_certain(Component::Kind::kNode, bought_.nodes);
  take_down_the_certain(Component::Kind::kGroup, bought_.groups);
  for (const auto& [shock, leaves] : failures) {
    const auto index = static_cast<size_t>(shock.index);
    const bool is_link = shock.kind == Component::Kind::kLink;
    const bool is_state = is_link && (leaves > 0 || shock.q != bought_.links[index].q);
    if (is_link) is_link_struck_[index] = 1;
    if (leaves == 0) take_down(shock.kind, index);
    if (is_link && index >= base_.links.size()) {
      has_failed_[levers_of_new_links_[index - base_.links.size()]] = 1;
    } else if (is_state) {
      const double capacity = static_cast<double>(leaves) * transport_->unit();
      const auto distance = [&](const CapacityState& state) {
        return std::abs(state.capacity - capacity);
      };
      cut.members.push_back({levers_.of(shock.kind, index), weight_of(shock.q),
                             std::ranges::min(base_.links[index].states, {}, distance).capacity});
    } else if (probability_in(base_, shock.kind, index) < 1) {
      cut.members.push_back({levers_.of(shock.kind, index)});
    } else {
      for (const Levers::Rescue& rescue : levers_.rescues) {
        if (rescue.improvement != nullptr && !rescue.adds_capacity &&
            rescue.improvement->kind == shock.kind && rescue.improvement->index == index)
          has_failed_[rescue.lever] = 1;
      }
    }
  }
  std::ranges::sort(cut.members);
}

bool CrossingFinder::is_up(LinkId link) const {
  return is_link_down_[link] == 0 && is_node_down_[bought_.links[link].source] == 0 &&
         is_node_down_[bought_.links[link].target] == 0;
}

/// The nodes, and those not yet reached that they lead to or that lead to them.
std::vector<NodeId> CrossingFinder::reach(std::vector<NodeId> nodes, bool forward,
                                          LinkId links_below, std::vector<char>& is_reached) const {
  for (const NodeId node : nodes) is_reached[node] = 1;
  for (size_t head = 0; head < nodes.size(); ++head) {
    for (const Arc arc : arcs_[nodes[head]]) {
      const Link& link = bought_.links[arc.link];
      const bool leads = !bought_.directed || !link.one_way ||
                         (static_cast<NodeId>(link.target) == arc.to) == forward;
      if (arc.link < links_below && leads && is_up(arc.link) &&
          std::exchange(is_reached[arc.to], 1) == 0)
        nodes.push_back(arc.to);
    }
  }
  return nodes;
}

void CrossingFinder::add_cuts(const std::vector<Failure>& failures, std::vector<PoolCut>& cuts) {
  PoolCut cut;
  strike(failures, cut);
  if (transport_) {
    cross_shortfall(failures, cut);
  } else {
    std::vector<NodeId> origins;
    for (const size_t node : bought_.sources) {
      if (is_node_down_[node] == 0) origins.push_back(static_cast<NodeId>(node));
    }
    if (bought_.sources.empty()) origins = {static_cast<NodeId>(bought_.terminals[0])};
    std::vector<char> is_served(bought_.nodes.size());
    reach(origins, true, count_of(bought_.links), is_served);
    if (worth_ != nullptr) return add_pieces(std::move(cut), is_served, cuts);
    // Any terminal that is out will do, and a few are enough.
    std::vector<char> is_covered(is_served);
    for (const size_t terminal : bought_.terminals) {
      if (is_covered[terminal] != 0 || cut.crossings.size() > 64) continue;
      std::vector<char> is_inside(bought_.nodes.size());
      for (const NodeId node :
           reach({static_cast<NodeId>(terminal)}, false, count_of(bought_.links), is_inside))
        is_covered[node] = 1;
      cross(std::move(is_inside), 0, cut);
    }
  }
  if (!cut.crossings.empty()) cuts.push_back(std::move(cut));
}

/// A piece is what the network's own links hold together, so it is the same under every plan.
void CrossingFinder::add_pieces(PoolCut cut, const std::vector<char>& is_served,
                                std::vector<PoolCut>& cuts) const {
  std::vector<char> is_covered(is_served);
  for (NodeId first = 0; first < count_of(base_.nodes); ++first) {
    if (is_covered[first] != 0) continue;
    const std::vector<NodeId> piece =
        reach({first}, false, bought_.directed ? 0 : count_of(base_.links), is_covered);
    cut.piece = first;
    cut.worth = 0;
    for (const NodeId node : piece) cut.worth += (*worth_)[node];
    if (cut.worth == 0) continue;
    std::vector<char> is_inside(bought_.nodes.size());
    reach(piece, false, count_of(bought_.links), is_inside);
    cut.crossings.clear();
    cross(std::move(is_inside), 0, cut);
    cuts.push_back(cut);
  }
}

void CrossingFinder::cross_shortfall(const std::vector<Failure>& failures, PoolCut& cut) const {
  Topology graph = transport_->graph();
  for (LinkId link = 0; link < graph.link_count(); ++link) {
    const auto is_dead = [&](NodeId end) {
      return end >= 2 && end - 2 < count_of(is_node_down_) && is_node_down_[end - 2] != 0;
    };
    if (is_dead(graph.ends[link].a) || is_dead(graph.ends[link].b) ||
        (link < count_of(bought_.links) && !is_up(link)))
      graph.capacities[link] = 0;
  }
  for (const auto& [shock, leaves] : failures) {
    if (shock.kind == Component::Kind::kLink)
      graph.capacities[shock.index] = std::min(graph.capacities[shock.index], leaves);
  }
  const MaxFlow flow = max_flow(graph, transport_->needed(), cancellation_);
  if (flow.value == transport_->needed()) return;
  const double slack =
      bought_.demand->amount * (1 - 2e-9) - static_cast<double>(flow.value) * transport_->unit();
  const auto first = flow.is_downstream.begin() + 2;
  cross({first, first + count_of(bought_.nodes)}, slack, cut);
}

/// The most that a rescue which is not bought would add across the cut.
double CrossingFinder::brings(const Levers::Rescue& rescue,
                              const std::vector<char>& is_inside) const {
  constexpr double kAnyAmount = std::numeric_limits<double>::infinity();
  if (rescue.link == nullptr && !rescue.adds_capacity) return kAnyAmount;
  const Link& link =
      rescue.link != nullptr ? *rescue.link : bought_.links[rescue.improvement->index];
  const bool enters = is_inside[link.source] != is_inside[link.target] &&
                      (is_inside[link.target] != 0 || !bought_.directed || !link.one_way);
  if (!enters || is_node_down_[link.source] != 0 || is_node_down_[link.target] != 0) return 0;
  const auto inward = [&](const Link& each) {
    return (is_inside[link.target] != 0 ? each.capacity : capacity_back(each)).value_or(0);
  };
  if (rescue.link != nullptr) return transport_ ? inward(link) : kAnyAmount;
  const size_t index = rescue.improvement->index;
  if (is_link_down_[index] != 0 || is_link_struck_[index] != 0) return 0;
  const double after = inward(widened(link, *rescue.improvement));
  return after <= inward(link) ? 0 : after - inward(link);
}

/// Rescues that together bring less than the slack do not count. A site that no link reaches yet
/// may be on either side.
void CrossingFinder::cross(std::vector<char> is_inside, double slack, PoolCut& cut) const {
  for (const int side : {0, 1}) {
    bool has_loose_site = false;
    for (NodeId site = count_of(base_.nodes); site < count_of(bought_.nodes); ++site) {
      if (arcs_[site].size() > 0) continue;
      is_inside[site] = static_cast<char>(side);
      has_loose_site = true;
    }
    if (side == 1 && !has_loose_site) return;
    std::vector<int>& crossing = cut.crossings.emplace_back();
    double left = slack;
    for (const Levers::Rescue& rescue : levers_.rescues) {
      const double amount = choice_[rescue.purchase] != 0 ? 0 : brings(rescue, is_inside);
      if (has_failed_[rescue.lever] != 0 || (amount > 0 && amount >= left)) {
        crossing.push_back(rescue.lever);
      } else {
        left -= amount;
      }
    }
  }
}

}  // namespace rarenet
