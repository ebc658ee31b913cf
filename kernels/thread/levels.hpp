// pmc-anti for flows (Botev, L'Ecuyer and Tuffin). Every link starts at its lowest capacity. Each
// higher one arrives at an exponential time, and the best that has arrived holds. The estimate is
// the probability, given the order of the arrivals that raise something, that the demand is not yet
// met at time 1. A shock that several links share blocks them until its anti-shock arrives.
#pragma once

#include "kernels/core/hypoexponential.hpp"
#include "kernels/core/model_view.hpp"
#include "kernels/core/random.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

struct CapacityLevel {
  Amount capacity;
  double rate;  ///< Of the arrival of this level or a higher one: -ln P(the capacity is lower).
};

/// An item is a link, or after the links a shared shock, which has one level.
struct LevelKernel {
  ModelView model;
  ListsView<CapacityLevel> levels;  ///< By item, rising, without the lowest.
  const Amount* lowest;             ///< By link.
  const int* blockers;              ///< By link: its shared shocks.
  Range<ShockId> shared;
  /// Entry i is the sum of entries 2i and 2i + 1, and entry items() + k is the rate of item k.
  const double* rate_tree;

  /// In nodes. Its augmentations, each a search of them all, can add up to minutes.
  static constexpr int kLargeNetwork = 1000;

  RARENET_HD int items() const { return model.links + shared.size(); }

  struct State {
    RARENET_HD State(const LevelKernel& kernel, Scratch& scratch)
        : tree(scratch.take<double>(2 * kernel.items())),
          rates(scratch.take<double>(kernel.model.shocks)),
          own(scratch.take<Amount>(kernel.model.links)),
          flow(scratch.take<Amount>(kernel.model.links)),
          passed(scratch.take<int>(kernel.items())),
          blockers(scratch.take<int>(kernel.model.links)),
          back(scratch.take<LinkId>(kernel.model.nodes)),
          queue(scratch.take<NodeId>(kernel.model.nodes)) {}

    Array<double> tree;
    Array<double> rates;  ///< During each step.
    Array<Amount> own;    ///< By link: its level's capacity.
    Array<Amount> flow;
    Array<int> passed;  ///< By item: how many of its levels can no longer raise it.
    Array<int> blockers;
    Array<LinkId> back;  ///< By node: the link by which the search from node 0 came, or -1.
    Array<NodeId> queue;
    int head = 0;
    int tail = 0;
  };

  /// The search goes on from where it stopped, and starts again only after an augmentation.
  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    for (int entry = 1; entry < 2 * items(); ++entry) state.tree[entry] = rate_tree[entry];
    state.passed.fill(items(), 0);
    for (LinkId link = 0; link < model.links; ++link) {
      state.own[link] = lowest[link];
      state.flow[link] = 0;
      state.blockers[link] = blockers[link];
    }
    int steps = 0;
    for (Amount missing = model.flow.demand; missing > 0; missing -= augment(state, missing)) {
      if (model.nodes > kLargeNetwork) check_cancelled<Machine>();
      state.back.fill(model.nodes, -1);
      state.back[0] = state.queue[0] = state.head = 0;
      state.tail = 1;
      while (state.back[1] < 0) {
        if (state.head < state.tail) {
          const NodeId node = state.queue[state.head++];
          for (const Arc arc : model.arcs[node]) try_arc(state, node, arc);
        } else {
          state.rates[steps++] = state.tree[1];
          arrive(state, fine_uniform(stream) * state.tree[1]);
        }
      }
    }
    return hypoexponential_tail<Machine::kWidth>(state.rates, steps, ComputedDecay{1});
  }

 private:
  RARENET_HD Amount room(const State& state, LinkId link, NodeId from) const {
    return model.room(link, from, state.blockers[link] > 0 ? 0 : state.own[link], state.flow[link]);
  }

  RARENET_HD void try_arc(State& state, NodeId from, Arc arc) const {
    if (state.back[arc.to] >= 0 || room(state, arc.link, from) <= 0) return;
    state.back[arc.to] = arc.link;
    state.queue[state.tail++] = arc.to;
  }

  RARENET_HD void try_link(State& state, LinkId link) const {
    const NodeId from =
        state.back[model.ends[link].a] >= 0 ? model.ends[link].a : model.ends[link].b;
    if (state.back[from] >= 0) try_arc(state, from, {model.other_end(link, from), link});
  }

  /// The next arrival, for a position that is uniform below the total rate.
  RARENET_HD void arrive(State& state, double position) const {
    int entry = 1;
    while (entry < items()) {
      const double left = state.tree[2 * entry];
      const bool goes_right = position >= left && state.tree[2 * entry + 1] > 0;
      position -= goes_right ? left : 0;
      entry = 2 * entry + static_cast<int>(goes_right);
    }
    const int item = entry - items();
    const Range<CapacityLevel> own = levels[item];
    int passed = state.passed[item] + 1;
    while (passed < own.size() && position < own[passed].rate) ++passed;
    state.passed[item] = passed;
    state.tree[entry] = passed < own.size() ? own[passed].rate : 0;
    for (entry /= 2; entry > 0; entry /= 2)
      state.tree[entry] = state.tree[2 * entry] + state.tree[2 * entry + 1];
    if (item < model.links) {
      state.own[item] = own[passed - 1].capacity;
      return try_link(state, item);
    }
    for (const LinkId link : model.links_of[shared[item - model.links]]) {
      --state.blockers[link];
      try_link(state, link);
    }
  }

  RARENET_HD Amount augment(const State& state, Amount sent) const {
    for (NodeId node = 1; node != 0;) {
      const LinkId link = state.back[node];
      node = model.other_end(link, node);
      sent = smaller(sent, room(state, link, node));
    }
    for (NodeId node = 1; node != 0; node = model.other_end(state.back[node], node))
      state.flow[state.back[node]] += model.ends[state.back[node]].b == node ? sent : -sent;
    return sent;
  }
};

}  // namespace rarenet
