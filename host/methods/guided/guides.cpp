#include "host/methods/guided/guides.hpp"

#include <algorithm>
#include <limits>

namespace rarenet {

CutGuide::CutGuide(const Model& model, const Elements& elements)
    : network_(model, elements), workspace_(network_) {
  for (NodeId terminal = 1; terminal < model.terminals; ++terminal)
    initial_.emplace_back(network_, terminal - 1, terminal, workspace_);
  reset();
}

double CutGuide::bytes(const Model& model, const Elements& elements) {
  return 4.0 * sizeof(Capacity) * (model.terminals - 1) * model.link_count() *
         (elements.has_nodes ? 6 : 1);
}

Real CutGuide::value() {
  Capacity least = FlowNetwork::kUnbounded;
  for (const MaximumFlow& flow : flows_) least = std::min(least, flow.value());
  if (std::exchange(last_cut_, least) != least) last_value_ = FlowNetwork::probability(least);
  return last_value_;
}

void CutGuide::apply(int element, bool down) {
  for (MaximumFlow& flow : flows_)
    down ? flow.fail(element, workspace_) : flow.make_perfect(element, workspace_);
}

Real CutGuide::value_if(int element, bool down) {
  apply(element, down);
  const Real outcome = value();
  workspace_.journal.roll_back();
  return outcome;
}

void CutGuide::decide(int element, bool down) {
  apply(element, down);
  workspace_.journal.commit();
}

namespace {
constexpr double kUnreachable = std::numeric_limits<double>::infinity();
}

PathGuide::PathGuide(const Model& model, const Elements& elements)
    : model_(model), elements_(elements), counted_(model.nodes) {
  tree_.lengths.resize(model.link_count());
  for (const Element& element : elements.list)
    tree_.lengths[element.index] = Shock{element.q}.failure_rate();
  tree_.reach.assign(model.nodes, {kUnreachable, {-1, -1}});
  heap_.emplace_back(tree_.reach[0].distance = 0, 0);
  spread();
  reach_journal_.commit();
  initial_ = tree_;
}

/// Lets a node be reached from `back.to`, if that is shorter.
inline void PathGuide::offer(NodeId node, Arc back) {
  const double distance = tree_.reach[back.to].distance + tree_.lengths[back.link];
  if (distance >= tree_.reach[node].distance || is_dead_end(back.to)) return;
  reach_journal_.set(tree_.reach[node], {distance, back});
  heap_.emplace_back(distance, node);
  std::ranges::push_heap(heap_, std::greater<>());
}

void PathGuide::spread() {
  while (!heap_.empty()) {
    std::ranges::pop_heap(heap_, std::greater<>());
    const auto [distance, node] = heap_.back();
    heap_.pop_back();
    if (distance > tree_.reach[node].distance || is_dead_end(node)) continue;
    for (const Arc arc : model_.arcs[node]) offer(arc.to, {node, arc.link});
  }
}

/// Only the nodes below a lost link of the tree need new paths.
void PathGuide::regrow_below(NodeId node) {
  nodes_.assign(1, node);
  for (size_t head = 0; head < nodes_.size(); ++head) {
    reach_journal_.set(tree_.reach[nodes_[head]], {kUnreachable, {-1, -1}});
    for (const Arc arc : model_.arcs[nodes_[head]]) {
      if (tree_.reach[arc.to].back.link == arc.link) nodes_.push_back(arc.to);
    }
  }
  for (const NodeId orphan : nodes_) {
    for (const Arc arc : model_.arcs[orphan]) offer(orphan, arc);
  }
}

void PathGuide::apply(int element, bool down) {
  const LinkId link = elements_.list[element].index;
  length_journal_.set(tree_.lengths[link], down ? kUnreachable : 0);
  const auto [a, b] = model_.ends[link];
  for (const auto& [node, other] : {std::pair(a, b), std::pair(b, a)}) {
    if (!down) offer(node, {other, link});
    if (down && tree_.reach[node].back.link == link) regrow_below(node);
  }
  spread();
}

bool PathGuide::is_blocked() const {
  return std::any_of(tree_.reach.begin(), tree_.reach.begin() + model_.terminals,
                     [](const Reach& reach) { return reach.distance == kUnreachable; });
}

Real PathGuide::value() {
  if (model_.terminals == 2) return -std::expm1(-tree_.reach[1].distance);
  double length = 0;
  std::ranges::fill(counted_, 0);
  for (NodeId terminal = 1; terminal < model_.terminals; ++terminal) {
    if (tree_.reach[terminal].distance == kUnreachable) return 1;
    for (NodeId node = terminal; node != 0 && std::exchange(counted_[node], 1) == 0;
         node = tree_.reach[node].back.to) {
      length += tree_.lengths[tree_.reach[node].back.link];
    }
  }
  return -std::expm1(-length);
}

Real PathGuide::value_if(int element, bool down) {
  apply(element, down);
  const Real outcome = value();
  length_journal_.roll_back();
  reach_journal_.roll_back();
  return outcome;
}

void PathGuide::decide(int element, bool down) {
  apply(element, down);
  length_journal_.commit();
  reach_journal_.commit();
}

}  // namespace rarenet
