#include "host/methods/exact/steps.hpp"

namespace rarenet {
namespace {

/// Hands out the bits of a mask to things that are open for a while.
class Slots {
 public:
  Slots(int things, uint64_t available) : slot_(things, -1), free_(available) {}

  bool is_open(int thing) const { return slot_[thing] >= 0; }
  int operator[](int thing) const { return slot_[thing]; }

  /// False if none is free.
  bool open(int thing) {
    if (free_ == 0) return false;
    slot_[thing] = std::countr_zero(free_);
    free_ &= free_ - 1;
    return true;
  }

  void close(int thing) { free_ |= bit_at(slot_[thing]); }

 private:
  std::vector<int> slot_;
  uint64_t free_;
};

/// A failing node mostly repeats states in which it is merely cut off; a group doubles them.
double growth_for_shock(const Shock& shock) {
  return shock.kind == Component::Kind::kNode ? 1.25 : 2;
}

}  // namespace

std::optional<std::vector<SweepStep>> plan_steps(const Model& model,
                                                 const std::vector<LinkId>& order) {
  Slots nodes(model.nodes, SweepStep::kTerminalFlags);
  Slots shocks(model.shock_count(), ~SweepStep::kTerminalFlags);
  std::vector<int> links_seen(model.nodes);
  std::vector<int> shock_links_seen(model.shock_count());
  std::vector<SweepStep> steps;
  int terminals_entered = 0;
  double states = 1;
  for (const LinkId link : order) {
    SweepStep step;
    double closing_growth = 1;
    for (const ShockId shock : model.shocks_of[link]) {
      if (model.links_of[shock].size() == 1) {
        step.q = either(step.q, model.shocks[shock].q);
        step.shocks.push_back(shock);
        continue;
      }
      if (!shocks.is_open(shock)) {
        if (!shocks.open(shock)) return std::nullopt;
        steps.push_back({model.shocks[shock].q, {shock}, bit_at(shocks[shock])});
        steps.back().expected_states = states;
        states *= growth_for_shock(model.shocks[shock]);
      }
      step.blocking |= bit_at(shocks[shock]);
      if (++shock_links_seen[shock] < model.links_of[shock].size()) continue;
      step.closing |= bit_at(shocks[shock]);
      closing_growth *= growth_for_shock(model.shocks[shock]);
    }
    step.expected_states = states;
    const std::array ends = step.ends = {model.ends[link].a, model.ends[link].b};
    for (const int end : {0, 1}) {
      const NodeId node = ends[end];
      if (!nodes.is_open(node)) {
        if (!nodes.open(node)) return std::nullopt;
        states *= kGrowthPerNode;
        if (node < model.terminals) step.entering_terminals |= bit_at(nodes[node]);
      }
      step.slots[end] = nodes[node];
      step.leaves[end] = ++links_seen[node] == model.arcs[node].size();
    }
    terminals_entered += std::popcount(step.entering_terminals);
    step.all_terminals_entered = terminals_entered == model.terminals;

    for (const int end : {0, 1}) {
      if (!step.leaves[end]) continue;
      nodes.close(ends[end]);
      states /= kGrowthPerNode;
    }
    for (const ShockId shock : model.shocks_of[link]) {
      if (shock_links_seen[shock] == model.links_of[shock].size()) shocks.close(shock);
    }
    states /= closing_growth;
    steps.push_back(std::move(step));
  }
  return steps;
}

}  // namespace rarenet
