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
  steps_ = Lists<Step>::grouped(vertices, [&](auto emit) {
    for (int arc = 0; arc < count_of(heads_); ++arc) emit(heads_[arc ^ 1], Step{arc, heads_[arc]});
  });
  flow_.resize(link_of_.size());
  removed_.resize(link_of_.size());
  is_loaded_.resize(link_of_.size());
  sides_.assign(vertices, kFree);
  stamps_.assign(vertices, -1);
  reached_by_.resize(vertices);
  ways_in_.resize(vertices);
}

void CutFlow::set_flow(int pair, Weight flow) {
  changes_.push_back({pair, removed_[pair] != 0, std::exchange(flow_[pair], flow)});
}

void CutFlow::roll_back(const Mark& mark) {
  for (; changes_.size() > mark.changes; changes_.pop_back()) {
    flow_[changes_.back().pair] = changes_.back().flow;
    removed_[changes_.back().pair] = static_cast<uint8_t>(changes_.back().removed);
  }
  for (const int side : {kSource, kSink}) {
    for (; fixed_[side].size() > mark.fixed[side]; fixed_[side].pop_back())
      sides_[fixed_[side].back()] = kFree;
  }
  value_ = mark.value;
}

void CutFlow::fix(int vertex, Side side) {
  sides_[vertex] = side;
  fixed_[side].push_back(vertex);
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
      removed_[pair] = 1;
    }
  }
  work_ += links.size();
  if (!was_used) return;
  for (const int arc : arcs_with_flow()) set_flow(arc / 2, 0);
  value_ = 0;
}

/// Looks around the next vertex of one side's search. Returns an arc from the source's search to
/// the sink's if it meets one, and else -1.
int CutFlow::expand(int side) {
  Search& search = searches_[side];
  const int vertex = search.queue[search.head++];
  ++search.work;
  for (const Step step : steps_[vertex]) {
    ++search.work;
    const int arc = step.arc ^ side;  // The sink's search runs against the arcs.
    if (is_on(step.to, side) || removed_[arc / 2] != 0 || residual(arc) <= 0) continue;
    if (is_on(step.to, side ^ 1)) return arc;
    stamps_[step.to] = stamp_ + side;
    reached_by_[step.to] = arc;
    search.queue.push_back(step.to);
  }
  return -1;
}

int CutFlow::find_meeting() {
  stamp_ += 2;
  for (Search& search : searches_) {
    search.queue.clear();
    search.head = search.seeds = 0;
    search.work = 0;
  }
  int meeting = -1;
  while (meeting < 0) {
    // The side that will then have done less goes on, so a hub is opened only if it must be. A
    // side's fixed vertices join one by one, since there can be thousands.
    std::array<int64_t, 2> work_after{};
    for (const int side : {kSource, kSink}) {
      Search& search = searches_[side];
      if (search.head == search.queue.size() && search.seeds < fixed_[side].size())
        search.queue.push_back(fixed_[side][search.seeds++]);
      work_after[side] = search.head == search.queue.size()
                             ? -1
                             : search.work + steps_[search.queue[search.head]].size() +
                                   static_cast<int64_t>(fixed_[side].size() - search.seeds);
    }
    exhausted_ = work_after[kSink] < work_after[kSource] ? kSink : kSource;
    if (work_after[exhausted_] < 0) break;
    Search& search = searches_[exhausted_];
    if (search.seeds < fixed_[exhausted_].size())
      search.queue.push_back(fixed_[exhausted_][search.seeds++]);
    meeting = expand(exhausted_);
  }
  work_ += searches_[0].work + searches_[1].work;
  return meeting;
}

bool CutFlow::saturate(Weight limit) {
  while (value_ <= limit) {
    const int meeting = find_meeting();
    if (meeting < 0) return true;
    const auto for_each_arc = [&](auto visit) {
      visit(meeting);
      for (int at = heads_[meeting ^ 1]; sides_[at] == kFree; at = heads_[reached_by_[at] ^ 1])
        visit(reached_by_[at]);
      for (int at = heads_[meeting]; sides_[at] == kFree; at = heads_[reached_by_[at]])
        visit(reached_by_[at]);
    };
    Weight sent = kEndlessWeight / 2;
    for_each_arc([&](int arc) { sent = std::min(sent, residual(arc)); });
    for_each_arc(
        [&](int arc) { set_flow(arc / 2, flow_[arc / 2] + (arc % 2 == 0 ? sent : -sent)); });
    value_ += sent;
  }
  return false;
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
  for_each_way_on([&](int, Step step) { ways_in_[step.to] += 1 - removed_[step.arc / 2]; });

  Boundary boundary;
  const auto own = static_cast<Side>(side);
  const auto other = static_cast<Side>(side ^ 1);
  for_each_way_on([&](int vertex, Step step) {
    if (is_passed(step.to)) return;
    const LinkId link = link_of_[step.arc / 2];
    const int twin = far_twin(step.to);
    boundary.sides.emplace_back(vertex, own);
    if (removed_[step.arc / 2] != 0) {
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
