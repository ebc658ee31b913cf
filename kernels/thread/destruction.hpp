// pmc-shock, pmc-reverse and turnip-shock on a model of any size. Shocks arrive until the terminals
// part, and the estimate is the probability, given their order, that this happens before time 1.
#pragma once

#include "kernels/core/components.hpp"
#include "kernels/core/hypoexponential.hpp"
#include "kernels/criteria/connectivity.hpp"
#include "kernels/thread/shock_order.hpp"

namespace rarenet {

/// The first step at which the network is down, given `draw_to(n)`, which extends the order to n
/// shocks, and `works_after(n)`. Doubles the number drawn until it fails, then bisects.
template <class DrawTo, class WorksAfter>
RARENET_HD int find_critical_number(int shocks, DrawTo draw_to, WorksAfter works_after) {
  int works = 0;
  int fails = shocks + 1;
  while (fails - works > 1) {
    const int probe = fails > shocks ? smaller(larger(16, 2 * works), shocks) : (works + fails) / 2;
    draw_to(probe);
    const bool still_up = works_after(probe);
    works = still_up ? probe : works;
    fails = still_up ? fails : probe;
  }
  return fails;
}

enum class Destruction : uint8_t { kForward, kReverse, kTurnip };

struct DestructionKernel {
  ModelView model;
  ClockView clock;
  Destruction scan;

  struct State {
    RARENET_HD State(const DestructionKernel& kernel, Scratch& scratch)
        : order(kernel.clock, scratch),
          components(kernel.model, scratch),
          search(kernel.model, scratch),
          rates(scratch.take<double>(kernel.model.shocks)),
          sequence(scratch.take<ShockId>(kernel.model.shocks)),
          shock_gone(scratch.take<int>(kernel.model.shocks)),
          link_gone(scratch.take<int>(kernel.model.links)),
          node_gone(scratch.take<int>(kernel.model.nodes)) {}

    ShockOrder<> order;
    Components components;
    TerminalSearch search;
    Array<double> rates;
    Array<ShockId> sequence;
    // The step, from 1, at which each occurs, goes down, or is cut off from the terminals.
    Array<int> shock_gone;
    Array<int> link_gone;
    Array<int> node_gone;
    int drawn = 0;
  };

  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    state.order.start(clock, stream);
    state.shock_gone.fill(model.shocks, model.shocks + 1);
    state.link_gone.fill(model.links, model.shocks + 1);
    int critical = 0;
    if (scan == Destruction::kForward) {
      critical = find_critical_number(
          model.shocks, [&](int count) { draw(state, stream, count); },
          [&](int step) {
            return state.search.connected(
                model, [&](LinkId link) { return state.link_gone[link] > step; });
          });
    } else {
      draw(state, stream, model.shocks);
      critical = scan_backwards(state);
    }
    if (scan == Destruction::kTurnip) {
      discard_shocks(state, critical);
    } else if (clock.kind == OrderKind::kShuffle) {
      return clock.by_critical_number[critical];
    }
    const int steps = collect_rates(state, critical);
    return hypoexponential_cdf<Machine::kWidth>(state.rates, steps, clock.horizon);
  }

 private:
  template <class Stream>
  RARENET_HD void draw(State& state, Stream& stream, int count) const {
    while (state.drawn < count) {
      const ShockId shock = state.order.next(clock, stream);
      state.sequence[state.drawn++] = shock;
      state.shock_gone[shock] = state.drawn;
      for (const LinkId link : model.links_of[shock]) {
        state.link_gone[link] = smaller(state.link_gone[link], state.drawn);
      }
    }
  }

  /// Takes back the shock of one step, calling `before_union` on each pair of components it joins.
  template <class BeforeUnion>
  RARENET_HD void undo(State& state, int step, BeforeUnion before_union) const {
    for (const LinkId link : model.links_of[state.sequence[step - 1]]) {
      if (state.link_gone[link] != step) continue;
      const LinkEnds pair = state.components.by_size(model.ends[link]);
      if (pair.a == pair.b) continue;
      before_union(pair);
      state.components.unite(pair);
    }
  }

  RARENET_HD int scan_backwards(State& state) const {
    state.components.reset(model);
    int step = model.shocks + 1;
    while (!state.components.terminals_joined()) undo(state, --step, [](LinkEnds) {});
    return step;
  }

  /// A shock is discarded when its last link is down or cut off from the terminals. Carrying the
  /// backward scan on to the start tells when each node was cut off, without any search.
  RARENET_HD void discard_shocks(State& state, int critical) const {
    state.node_gone.fill(model.nodes, critical);
    for (int step = critical - 1; step > 0; --step) {
      undo(state, step, [&](LinkEnds pair) {
        const NodeId core = state.components.find(0);
        if (pair.a != core && pair.b != core) return;
        state.components.for_each_node(pair.a == core ? pair.b : pair.a,
                                       [&](NodeId node) { state.node_gone[node] = step; });
      });
    }
    for (ShockId shock = 0; shock < model.shocks; ++shock) {
      int last = 0;
      for (const LinkId link : model.links_of[shock]) {
        last = larger(last, smaller(state.link_gone[link], state.node_gone[model.ends[link].a]));
      }
      state.shock_gone[shock] = last;
    }
  }

  /// Leaves the total rate during each step in `state.rates`, and returns the number of steps.
  RARENET_HD int collect_rates(State& state, int critical) const {
    state.rates.fill(critical, 0);
    for (ShockId shock = 0; shock < model.shocks; ++shock) {
      state.rates[smaller(state.shock_gone[shock], critical) - 1] += clock.rates[shock];
    }
    int steps = 0;
    for (int step = 0; step < critical; ++step) {
      // Nothing leaves at the turn of a shock that was discarded earlier: that is no step.
      if (state.rates[step] > 0) state.rates[steps++] = state.rates[step];
    }
    accumulate_backwards(state.rates, steps, 0);
    return steps;
  }
};

}  // namespace rarenet
