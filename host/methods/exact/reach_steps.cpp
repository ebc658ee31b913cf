#include "host/methods/exact/reach_steps.hpp"

#include "host/model/causes.hpp"

namespace rarenet {
namespace {

/// Either a unit is enough, or every link can carry all, and each terminal needs its own.
bool only_asks_reach(const Model& model, const Causes& causes) {
  if (!causes.groups.empty() || causes.of_node[0].size() + causes.of_node[1].size() > 0 ||
      std::ranges::max(model.leaves) > 0)
    return false;
  Amount loads = 0;
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const auto [outer, inner] = std::minmax(model.ends[link].a, model.ends[link].b);
    const bool is_load = model.demand > 1 && (outer == 1 || inner == 1);
    if ((outer > 1 && model.one_way[link] == 0) ||
        (!is_load && model.capacities[link] < model.demand) ||
        ((is_load || inner == 1) && causes.of_link[link].size() > 0))
      return false;
    loads += is_load ? model.capacities[link] : 0;
    if (loads > model.demand) return false;
  }
  return true;
}

class ReachPlanner {
 public:
  ReachPlanner(const Model& model, const Causes& causes)
      : model_(model),
        causes_(causes),
        waits_for_(model.nodes),
        feeds_(model.nodes),
        bits_(model.nodes, -1) {
    for (const auto [a, b] : model.ends) {
      if (a < 2 || b < 2) continue;
      ++feeds_[a];
      ++waits_for_[b];
    }
    for (NodeId node = 2; node < model.nodes; ++node) {
      if (waits_for_[node] == 0) ready_.push_back(node);
    }
  }

  std::optional<ReachSteps> run(int most_bits) {
    // Choosing among more would take longer than the sweep.
    constexpr size_t kMostReady = 500;
    ReachSteps plan{.steps = {}, .needs_all = model_.demand > 1};
    while (!ready_.empty() && ready_.size() <= kMostReady) {
      // The node that shrinks the frontier most, and of those the one that has waited longest.
      const auto next =
          std::ranges::max_element(ready_, {}, [&](NodeId node) { return shrinkage(node); });
      const NodeId node = *next;
      ready_.erase(next);
      plan.bits = std::max(plan.bits, plan.steps.emplace_back(decide(node)).bit + 1);
      if (plan.bits > most_bits) return std::nullopt;
    }
    if (count_of(plan.steps) + 2 < model_.nodes) return std::nullopt;
    return plan;
  }

 private:
  bool comes_in(Arc arc) const { return arc.to >= 2 && model_.ends[arc.link].a == arc.to; }

  int shrinkage(NodeId node) {
    int closed = feeds_[node] == 0 ? 1 : 0;
    for (const Arc arc : model_.arcs[node])
      closed += comes_in(arc) && --feeds_[arc.to] == 0 ? 1 : 0;
    for (const Arc arc : model_.arcs[node]) feeds_[arc.to] += comes_in(arc) ? 1 : 0;
    return closed;
  }

  ReachStep::Part part_of(Range<ShockId> shocks, int from = -1) const {
    return {{shocks.begin(), shocks.end()}, static_cast<double>(any_of(model_, shocks)), from};
  }

  ReachStep decide(NodeId node) {
    ReachStep step{part_of(causes_.of_node[node])};
    step.bit = bits_[node] = lowest_bit(~taken_);
    taken_ |= bit_at(step.bit);
    step.closing = feeds_[node] == 0 ? bit_at(step.bit) : 0;
    for (const Arc arc : model_.arcs[node]) {
      if (arc.to == 1 && model_.demand > 1) {
        step.must_be_reached = true;
      } else if (arc.to == 1) {
        step.links_to_sink.push_back(part_of(causes_.of_link[arc.link]));
      } else if (arc.to == 0 || comes_in(arc)) {
        step.links_in.push_back(part_of(causes_.of_link[arc.link], bits_[arc.to]));
        if (arc.to != 0 && --feeds_[arc.to] == 0) step.closing |= bit_at(bits_[arc.to]);
      } else if (--waits_for_[arc.to] == 0) {
        ready_.push_back(arc.to);
      }
    }
    taken_ &= ~step.closing;
    return step;
  }

  const Model& model_;
  const Causes& causes_;
  std::vector<int> waits_for_;  // By node: its links from nodes that are undecided.
  std::vector<int> feeds_;      // And to them.
  std::vector<int> bits_;
  std::vector<NodeId> ready_;
  uint64_t taken_ = 0;
};

}  // namespace

std::optional<ReachSteps> plan_reach_steps(const Model& model, int most_bits) {
  const Causes causes(model);
  if (!only_asks_reach(model, causes)) return std::nullopt;
  return ReachPlanner(model, causes).run(most_bits);
}

}  // namespace rarenet
