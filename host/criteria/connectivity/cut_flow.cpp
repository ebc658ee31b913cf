#include "host/criteria/connectivity/cut_flow.hpp"

#include <algorithm>

namespace rarenet {

CutFlow::CutFlow(const Model& model, const Causes& causes) : exits_(indices(model.nodes)) {
  const auto capacity_of = [&](Range<ShockId> shocks) {
    return shocks.size() == 0 ? kEndlessWeight : weight_of(model.shocks[shocks[0]].q);
  };
  const auto add_pair = [&](int from, int to, Weight forward, Weight backward, LinkId link) {
    heads_.insert(heads_.end(), {to, from});
    capacity_.insert(capacity_.end(), {forward, backward});
    link_of_.push_back(link);
    if (link >= 0) pairs_of_.items.push_back(count_of(link_of_) - 1);
  };
  int vertices = model.nodes;
  for (NodeId node = 0; node < model.nodes; ++node) {
    if (causes.of_node[node].size() == 0) continue;
    exits_[node] = vertices++;
    // The endless way back keeps an exit off the source's side unless its entrance is there too.
    add_pair(node, exits_[node], capacity_of(causes.of_node[node]), kEndlessWeight, -1);
  }
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const auto [a, b] = model.ends[link];
    const Weight capacity = capacity_of(causes.of_link[link]);
    const bool is_plain = exits_[a] == a && exits_[b] == b;
    add_pair(exits_[a], b, capacity, is_plain ? capacity : 0, link);
    if (!is_plain) add_pair(exits_[b], a, capacity, 0, link);
    pairs_of_.close();
  }
  lay_out(vertices);
  is_loaded_.resize(link_of_.size());
  ways_in_.resize(vertices);
}

const std::vector<int>& CutFlow::arcs_with_flow() {
  loaded_.clear();
  for (const Change& change : changes_) {
    if (flow_[change.pair] != 0 && std::exchange(is_loaded_[change.pair], 1) == 0)
      loaded_.push_back(2 * change.pair);
  }
  for (const int arc : loaded_) is_loaded_[arc / 2] = 0;
  work_ += count_of(changes_);
  return loaded_;
}

void CutFlow::remove(Range<LinkId> links) {
  bool was_used = false;
  for (const LinkId link : links) {
    for (const int pair : pairs_of_[link]) {
      was_used = was_used || flow_[pair] != 0;
      set_flow(pair, 0);
      flags_[pair] = 1;
    }
  }
  work_ += links.size();
  if (!was_used) return;
  for (const int arc : arcs_with_flow()) set_flow(arc / 2, 0);
  value_ = 0;
}

bool CutFlow::saturate(Weight limit) {
  return augment<false>(
      limit, [&](int arc) { return flags_[arc / 2] != 0 ? 0 : capacity_[arc] - along(arc); });
}

// Seen from the source, a node's near vertex is its entrance; seen from the sink, its exit. A node
// that only one link leads to shares a gate with that link, so its near vertex may be on any side.
CutFlow::Boundary CutFlow::boundary() {
  const int side = exhausted_;
  const std::vector<int>& inside = searches_[side].queue;
  const auto for_each_way_on = [&](auto visit) {
    for (const int vertex : inside) {
      for (const Step step : steps_[vertex]) {
        if (link_of_[step.arc / 2] >= 0 && capacity_[step.arc ^ side] > 0) visit(vertex, step);
      }
      work_ += steps_[vertex].size();
    }
  };
  // A node's own pair comes first among the arcs of both its vertices.
  const auto far_twin = [&](int vertex) {
    const Step first = steps_[vertex][0];
    return link_of_[first.arc / 2] < 0 && first.arc % 2 == side ? first.to : -1;
  };
  const auto node_of = [&](int vertex) { return std::min(vertex, steps_[vertex][0].to); };
  const auto is_passed = [&](int vertex) {
    return is_on(vertex, side) && (far_twin(vertex) < 0 || is_on(far_twin(vertex), side));
  };
  for_each_way_on([&](int, Step step) { ways_in_[step.to] += 1 - flags_[step.arc / 2]; });

  Boundary boundary;
  const auto own = static_cast<Side>(side);
  const auto other = static_cast<Side>(side ^ 1);
  for_each_way_on([&](int vertex, Step step) {
    if (is_passed(step.to)) return;
    const LinkId link = link_of_[step.arc / 2];
    const int twin = far_twin(step.to);
    boundary.sides.emplace_back(vertex, own);
    if (flags_[step.arc / 2] != 0) {
      boundary.removed.push_back(link);
    } else if (twin >= 0 && ways_in_[step.to] == 1 && sides_[step.to] != own) {
      boundary.gates.push_back({link, node_of(step.to)});
      boundary.sides.emplace_back(twin, other);
    } else if (!is_on(step.to, side)) {
      boundary.gates.push_back({link});
      boundary.sides.emplace_back(step.to, other);
    }
  });
  for (const int vertex : inside) {
    if (is_passed(vertex) || (ways_in_[vertex] == 1 && sides_[vertex] != own)) continue;
    boundary.gates.push_back({-1, node_of(vertex)});
    boundary.sides.insert(boundary.sides.end(), {{vertex, own}, {far_twin(vertex), other}});
  }
  for_each_way_on([&](int, Step step) { ways_in_[step.to] = 0; });
  return boundary;
}

}  // namespace rarenet
