// pmc-anti and turnip-anti on a model of any size. Every shock starts out present, anti-shocks
// remove them until the terminals connect, and the estimate is the probability, given their order,
// that this takes longer than time 1. The turnip discards anti-shocks that can no longer help.
#pragma once

#include "kernels/core/components.hpp"
#include "kernels/core/hypoexponential.hpp"
#include "kernels/thread/timed_repair.hpp"

namespace rarenet {

/// A node's neighbours come in fours, padded with the node itself, so that the loop over them has
/// the same length for nearly every node of a sparse network. Entry n is node n's first four.
struct FourNodes {
  uint32_t nodes[4];
  uint32_t more;  ///< The entry with the next four, or 0.
};

struct RepairKernel {
  ModelView model;
  ClockView clock;
  bool turnip;
  const FourNodes* neighbours = nullptr;  ///< For the turnip on equal, independent links.

  struct State {
    RARENET_HD State(const RepairKernel& kernel, Scratch& scratch)
        : order(kernel.clock, scratch),
          components(kernel.model, scratch),
          rates(scratch.take<double>(kernel.most_steps())),
          inner_links(scratch.take<int>(kernel.counts_suffice() ? kernel.model.nodes : 0)),
          blockers(scratch.take<int>(kernel.model.independent ? 0 : kernel.model.links)),
          useful(scratch.take<int>(kernel.counts_suffice() ? 0 : kernel.model.shocks)) {}

    ShockOrder<> order;
    Components components;
    Array<double> rates;
    Array<int> inner_links;  ///< By component.
    Array<int> blockers;     ///< By link: its shocks that are still present.
    Array<int> useful;       ///< By shock: its links between components; <= 0 once it has gone.
  };

  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    const double log_ratio = state.order.start(clock, stream);
    state.components.reset(model);
    const int steps = counts_suffice() ? merge_equal_links(state, stream) : repair(state, stream);
    if (clock.kind == OrderKind::kShuffle) {
      if (!turnip) return clock.by_critical_number[steps];
      return hypoexponential_tail<Machine::kWidth>(state.rates, steps,
                                                   TabulatedDecay{clock.horizon, clock.decay});
    }
    const Scaled tail =
        hypoexponential_tail<Machine::kWidth>(state.rates, steps, ComputedDecay{clock.horizon});
    return log_ratio == 0 ? tail : tail * Scaled::from_log(log_ratio);
  }

 private:
  RARENET_HD bool counts_suffice() const {
    return turnip && model.independent && clock.kind == OrderKind::kShuffle;
  }
  RARENET_HD int most_steps() const {
    return turnip && model.independent ? model.nodes : model.shocks;
  }

  /// The merge process on equal, independent links, where a rate is a number of links.
  template <class Stream>
  RARENET_HD int merge_equal_links(State& state, Stream& stream) const {
    Components& components = state.components;
    state.inner_links.fill(model.nodes, 0);
    int between = model.links;
    int steps = 0;
    // Drawing one link ahead takes the draw off the path that follows a mispredicted branch.
    LinkEnds upcoming = model.ends[state.order.next_of_equals(stream)];
    for (int left = model.links - 1; !components.terminals_joined(); --left) {
      const LinkEnds found{components.find(upcoming.a), components.find(upcoming.b)};
      if (left > 0) upcoming = model.ends[state.order.next_of_equals(stream)];
      if (found.a == found.b) continue;
      const LinkEnds pair = components.smaller_first(found);
      state.rates[steps++] = between;
      // Meets each link between the two once, and each link inside the moving one once.
      int met = 0;
      components.unite(pair, [&](NodeId node) {
        auto entry = static_cast<uint32_t>(node);
        do {
          // Not a plain sum, which a compiler would pack into vectors: that is slower here.
          const FourNodes& four = neighbours[entry];
          uint32_t in_b = 0;
          for (const uint32_t other : four.nodes) {
            in_b += in_b + static_cast<uint32_t>(
                               static_cast<uint32_t>(components.find(static_cast<NodeId>(other)) ^
                                                     pair.b) < 1);
          }
          met += count_bits(in_b);
          entry = four.more;
        } while (entry != 0);
      });
      between -= met - state.inner_links[pair.a];
      state.inner_links[pair.b] += met;
    }
    return steps;
  }

  template <class Stream>
  RARENET_HD int repair(State& state, Stream& stream) const {
    for (ShockId shock = 0; shock < model.shocks; ++shock)
      state.useful[shock] = model.links_of[shock].size();
    if (!model.independent) {
      for (LinkId link = 0; link < model.links; ++link)
        state.blockers[link] = model.shocks_of[link].size();
    }
    int steps = 0;
    while (!state.components.terminals_joined()) {
      const ShockId shock = state.order.next(clock, stream);
      if (state.useful[shock] <= 0) continue;
      state.useful[shock] = 0;
      double leaving = clock.rates[shock];
      if (model.independent) {
        leaving += bring_up(state, shock);
      } else {
        for (const LinkId link : model.links_of[shock]) {
          if (--state.blockers[link] == 0) leaving += bring_up(state, link);
        }
      }
      state.rates[steps++] = leaving;
    }
    if (!turnip && clock.kind == OrderKind::kShuffle) return steps;
    double remaining = 0;
    for (ShockId shock = 0; shock < model.shocks; ++shock) {
      if (state.useful[shock] > 0) remaining += clock.rates[shock];
    }
    accumulate_backwards(state.rates, steps, remaining);
    return steps;
  }

  /// Joins the ends of a link, and returns the total rate of the anti-shocks that this discards.
  RARENET_HD double bring_up(State& state, LinkId link) const {
    const LinkEnds pair = state.components.by_size(model.ends[link]);
    if (pair.a == pair.b) return 0;
    double discarded = 0;
    if (turnip) {
      state.components.for_each_node(pair.a, [&](NodeId node) {
        for (const Arc arc : model.arcs[node]) {
          if (state.components.find(arc.to) != pair.b) continue;
          for (const ShockId shock : model.shocks_of[arc.link]) {
            if (--state.useful[shock] == 0) discarded += clock.rates[shock];
          }
        }
      });
    }
    state.components.unite(pair);
    return discarded;
  }
};

template <class Use>
auto for_device(const RepairKernel& kernel, Use use) {
  const ModelView& model = kernel.model;
  if (larger(2 * model.nodes + 1, larger(model.links, model.shocks)) < 0xFFFF)
    return use(TimedRepairKernel<uint16_t>{model, kernel.clock, kernel.turnip});
  return use(TimedRepairKernel<uint32_t>{model, kernel.clock, kernel.turnip});
}

}  // namespace rarenet
