#include "host/methods/islands/island_flow.hpp"

namespace rarenet {

IslandFlow::IslandFlow(const SupplyModel& model, const Causes& causes)
    : model_(model),
      causes_(causes),
      exits_(indices(model.nodes)),
      is_decided_(model.shocks.size()),
      is_down_(model.ends.size()),
      is_loaded_(model.shocks.size()),
      inflows_(model.nodes) {
  for (const Shock& shock : model.shocks) weights_.push_back(rarenet::weight_of(shock.q));
  const auto add_pair = [&](int from, int to, const Pair& pair) {
    heads_.insert(heads_.end(), {to, from});
    if (pair.link >= 0) pairs_of_link_.items.push_back(count_of(pairs_));
    pairs_.push_back(pair);
    capacities_.push_back(pair.shocks.size() == 0 ? kEndlessWeight : weights_[pair.shocks[0]]);
  };
  int vertices = model.nodes;
  for (NodeId node = 0; node < model.nodes; ++node) {
    if (causes.of_node[node].size() == 0) continue;
    exits_[node] = vertices++;
    add_pair(node, exits_[node], {causes.of_node[node], -1, false});
  }
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const auto [a, b] = model.ends[link];
    const bool is_two_way = model.one_way[link] == 0;
    const bool is_plain = exits_[a] == a && exits_[b] == b;
    add_pair(exits_[b], a, {causes.of_link[link], link, is_two_way && is_plain});
    if (is_two_way && !is_plain) add_pair(exits_[a], b, {causes.of_link[link], link, false});
    pairs_of_link_.close();
  }
  steps_ = Lists<Step>::grouped(vertices, [&](auto emit) {
    for (int arc = 0; arc < count_of(heads_); ++arc) emit(heads_[arc ^ 1], Step{arc, heads_[arc]});
  });
  pairs_of_shock_ = Lists<int>::grouped(model.shock_count(), [&](auto emit) {
    for (int pair = 0; pair < count_of(pairs_); ++pair) {
      for (const ShockId shock : pairs_[pair].shocks) emit(shock, pair);
    }
  });
  flows_.resize(pairs_.size());
  balances_.resize(vertices);
  reached_by_.resize(vertices);
  stamps_.resize(vertices);
  ranks_.assign(vertices, kUnranked);
  set_rank(0, -1);
}

void IslandFlow::start(NodeId root) {
  roll_back({});
  root_ = root;
  root_rank_ = rank_of(root);
}

void IslandFlow::roll_back(const Mark& mark) {
  for (; changes_.size() > mark.changes; changes_.pop_back())
    *changes_.back().first = changes_.back().second;
  excesses_.resize(mark.excesses);
  loaded_.resize(mark.loaded);
}

ShockId IslandFlow::closer_of(int pair) const {
  for (const ShockId shock : pairs_[pair].shocks) {
    if (capacities_[pair] > 0 && is_open(shock)) return shock;
  }
  return -1;
}

void IslandFlow::add_balance(int vertex, Weight amount) {
  if (vertex == root_) return;
  if (is_sink(vertex)) return set(value_, value_ + amount);
  const Weight before = balances_[vertex];
  set(balances_[vertex], before + amount);
  set(value_, value_ + std::min<Weight>(before + amount, 0) - std::min<Weight>(before, 0));
  if (before <= 0 && before + amount > 0) excesses_.push_back(vertex);
}

void IslandFlow::close(int pair) {
  set(capacities_[pair], 0);
  const Weight flow = flows_[pair];
  if (flow == 0) return;
  set(flows_[pair], 0);
  add_balance(heads_[2 * pair + 1], flow);
  add_balance(heads_[2 * static_cast<size_t>(pair)], -flow);
}

void IslandFlow::decide(ShockId shock, bool is_present) {
  set(is_decided_[shock], 1);
  for (const int pair : pairs_of_shock_[shock]) {
    if (is_present) {
      close(pair);
    } else if (capacities_[pair] > 0) {
      const ShockId next = closer_of(pair);
      set(capacities_[pair], next < 0 ? kEndlessWeight : weights_[next]);
    }
  }
  work_ += 10;
  if (!is_present) return;
  for (const LinkId link : model_.links_of[shock]) {
    set(is_down_[link], 1);
    for (const int pair : pairs_of_link_[link]) close(pair);
    work_ += 2;
  }
}

void IslandFlow::send(int arc, Weight amount) {
  set(flows_[arc / 2], flows_[arc / 2] + (arc % 2 == 0 ? amount : -amount));
  if (causes_.groups.empty() || pairs_[arc / 2].link < 0) return;
  for (const ShockId group : causes_.groups_over[pairs_[arc / 2].link]) {
    if (is_loaded_[group] != 0) continue;
    set(is_loaded_[group], 1);
    loaded_.push_back(group);
  }
}

/// Breadth first. Returns the goal that it met, or -1 with all that it reached in the queue.
template <class IsOpen, class IsGoal>
int IslandFlow::search(bool from_excesses, IsOpen is_open, IsGoal is_goal) {
  ++stamp_;
  queue_.clear();
  const auto reach = [&](int vertex, int arc) {
    stamps_[vertex] = stamp_;
    reached_by_[vertex] = arc;
    queue_.push_back(vertex);
  };
  for (size_t i = from_excesses ? excesses_.size() : 0; i-- > 0;) {
    if (balances_[excesses_[i]] > 0 && stamps_[excesses_[i]] != stamp_) reach(excesses_[i], -1);
  }
  reach(root_, -1);
  for (size_t head = 0; head < queue_.size(); ++head) {
    const Range<Step> steps = steps_[queue_[head]];
    work_ += steps.size();
    for (const Step step : steps) {
      if (stamps_[step.to] == stamp_ || !is_open(step.arc)) continue;
      reach(step.to, step.arc);
      if (is_goal(step.to)) return step.to;
    }
  }
  return -1;
}

bool IslandFlow::raise(Weight level, Barrier& barrier) {
  Weight most = barrier.empty() ? kEndlessWeight : 0;
  for (const int pair : barrier) most = std::min(most + capacities_[pair], kEndlessWeight);
  while (value_ < most) {
    if (value_ > std::min(level, kNever)) return false;
    const int goal = search(
        true, [&](int arc) { return room(arc) > 0; },
        [&](int vertex) { return is_sink(vertex) || balances_[vertex] < 0; });
    if (goal < 0) {
      barrier.clear();
      for (const int vertex : queue_) {
        for (const Step step : steps_[vertex]) {
          if (stamps_[step.to] != stamp_ && capacity_of(step.arc) > 0)
            barrier.push_back(step.arc / 2);
        }
      }
      break;
    }
    Weight sent = is_sink(goal) ? 2 * kNever : -balances_[goal];
    int start = goal;
    for (; reached_by_[start] >= 0; start = heads_[reached_by_[start] ^ 1])
      sent = std::min(sent, room(reached_by_[start]));
    if (start != root_) sent = std::min(sent, balances_[start]);
    for (int at = goal; at != start; at = heads_[reached_by_[at] ^ 1]) send(reached_by_[at], sent);
    add_balance(start, -sent);
    add_balance(goal, sent);
  }
  return true;
}

// A path that runs along several of the shock's links is lost only once.
Weight IslandFlow::loss_to(ShockId shock) {
  const Range<LinkId> links = model_.links_of[shock];
  for (const LinkId link : links) {
    const Range<int> pairs = pairs_of_link_[link];
    const Weight toward_a = flows_[pairs[0]] - (pairs.size() > 1 ? flows_[pairs[1]] : 0);
    inflows_[model_.ends[link].a] += toward_a;
    inflows_[model_.ends[link].b] -= toward_a;
  }
  Weight loss = 0;
  for (const LinkId link : links) {
    for (const NodeId end : {model_.ends[link].a, model_.ends[link].b})
      loss += std::max<Weight>(std::exchange(inflows_[end], 0), 0);
  }
  work_ += 2 * int64_t{links.size()};
  return std::min(loss, value_);
}

// Whatever takes at most `ratio` times its weight from the flow must weigh 1 / ratio of what it
// takes. That holds for every ratio from 1 up, once the groups above it are given their surplus.
IslandFlow::Overload IslandFlow::overload() {
  Overload found{{}, value_};
  std::vector<std::pair<double, ShockId>> ratios;
  for (const ShockId group : loaded_) {
    if (!is_open(group) || weights_[group] >= value_) continue;
    if (const Weight loss = loss_to(group); loss > weights_[group])
      ratios.emplace_back(static_cast<double>(loss) / static_cast<double>(weights_[group]), group);
  }
  if (ratios.empty()) return found;
  std::ranges::sort(ratios, std::greater<>());
  auto left = static_cast<double>(value_);
  double paid = 0;
  double least = 0;
  for (const auto& [ratio, group] : ratios) {
    least = std::max(least, paid + left / ratio);
    paid += static_cast<double>(weights_[group]);
    left -= ratio * static_cast<double>(weights_[group]);
    found.groups.push_back(group);
  }
  found.least = static_cast<Weight>(std::max(least, paid + left));
  return found;
}

std::vector<LinkId> IslandFlow::way_out() {
  std::vector<LinkId> links;
  int at = search(
      false, [&](int arc) { return capacity_of(arc) > 0; },
      [&](int vertex) { return is_sink(vertex); });
  for (; at >= 0 && reached_by_[at] >= 0; at = heads_[reached_by_[at] ^ 1]) {
    if (const LinkId link = pairs_[reached_by_[at] / 2].link; link >= 0) links.push_back(link);
  }
  std::ranges::reverse(links);
  return links;
}

}  // namespace rarenet
