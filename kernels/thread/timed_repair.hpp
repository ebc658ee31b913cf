// The replications of `repair.hpp` in the form that suits a warp. There, a union visits the nodes
// of a component, and one lane's large union holds up the rest. Here the union-find only notes when
// each union happened, and what the turnip discards is worked out afterwards, in loops of fixed
// length.
#pragma once

#include "kernels/core/hypoexponential.hpp"
#include "kernels/core/model_view.hpp"
#include "kernels/thread/shock_order.hpp"

namespace rarenet {

/// Union by size without path compression, so the stamps never fall on the way to a root.
template <class Index>
class TimedComponents {
 public:
  static constexpr int kNever = sizeof(Index) < 4 ? 0xFFFF : 0x7FFFFFFF;

  RARENET_HD TimedComponents(const ModelView& model, Scratch& scratch)
      : parent_(scratch.take<Index>(model.nodes)), stamp_(scratch.take<Index>(model.nodes)) {}

  RARENET_HD void reset(const ModelView& model) {
    for (NodeId node = 0; node < model.nodes; ++node) {
      parent_[node] = node;
      stamp_[node] = node < model.terminals ? 3 : 2;
    }
    terminal_parts_ = model.terminals;
  }

  RARENET_HD bool terminals_joined() const { return terminal_parts_ == 1; }

  /// False if the ends were together already.
  RARENET_HD bool unite(LinkEnds link, int stamp) {
    LinkEnds roots = link;
    do {
      link = roots;
      roots = {parent(link.a), parent(link.b)};
    } while (roots.a != link.a || roots.b != link.b);
    if (roots.a == roots.b) return false;
    const int weight_a = stamp_[roots.a];
    const int weight_b = stamp_[roots.b];
    if (weight_b < weight_a) roots = {roots.b, roots.a};
    const int both = weight_a & weight_b & 1;
    terminal_parts_ -= both;
    parent_[roots.a] = roots.b;
    stamp_[roots.a] = stamp;
    stamp_[roots.b] = weight_a + weight_b - both;
    return true;
  }

  /// After the last union.
  RARENET_HD void close(const ModelView& model) const {
    for (NodeId node = 0; node < model.nodes; ++node)
      stamp_[node] = parent(node) == node ? kNever : static_cast<int>(stamp_[node]);
  }

  /// After close(): the stamp of the union that brought the ends together, or kNever.
  RARENET_HD int joined_at(LinkEnds link) const {
    int latest = 0;
    while (link.a != link.b && latest != kNever) {
      const int stamp_a = stamp_[link.a];
      const int stamp_b = stamp_[link.b];
      latest = smaller(stamp_a, stamp_b);
      link = {parent(stamp_a < stamp_b ? link.a : link.b), stamp_a < stamp_b ? link.b : link.a};
    }
    return latest;
  }

 private:
  RARENET_HD NodeId parent(NodeId node) const { return static_cast<NodeId>(parent_[node]); }

  Array<Index> parent_;
  Array<Index> stamp_;  // For a root, until close(): twice its size, plus one if it has a terminal.
  int terminal_parts_ = 0;
};

/// A stamp is the turn, from 1, of the anti-shock in hand. For the turnip on independent links it
/// counts only the turns that join something.
template <class Index>
struct TimedRepairKernel {
  ModelView model;
  ClockView clock;
  bool turnip;

  struct State {
    RARENET_HD State(const TimedRepairKernel& kernel, Scratch& scratch)
        : order(kernel.clock, scratch),
          components(kernel.model, scratch),
          counts(kernel.clock.kind != OrderKind::kKeys
                     ? order.spare()
                     : scratch.take<Index>(kernel.model.independent ? 0 : kernel.model.shocks)),
          turn_of(scratch.take<Index>(kernel.keeps_turns() ? kernel.model.shocks : 0)),
          link_stamp(scratch.take<Index>(kernel.model.independent ? 0 : kernel.model.links)),
          by_stamp(scratch.take<Index>(kernel.model.independent ? 0 : kernel.model.links)),
          rates(scratch.take<double>(kernel.has_equal_rates() ? 0 : kernel.most_stamps())) {}

    ShockOrder<Index> order;
    TimedComponents<Index> components;
    Array<Index> counts;      ///< By stamp: first of links, and then of anti-shocks that leave.
    Array<Index> turn_of;     ///< By shock.
    Array<Index> link_stamp;  ///< When it comes up, and later when its ends are joined.
    Array<Index> by_stamp;    ///< The links in the order in which they come up.
    Array<double> rates;
  };

  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    const double log_ratio = state.order.start(clock, stream);
    state.components.reset(model);
    const int last = model.independent ? repair_links(state, stream) : repair_shocks(state, stream);
    if (!turnip && has_equal_rates()) return clock.by_critical_number[last];
    state.components.close(model);
    if (turnip && !model.independent) {
      for (LinkId link = 0; link < model.links; ++link)
        state.link_stamp[link] = state.components.joined_at(model.ends[link]);
    }
    if (has_equal_rates()) {
      const int steps = collect_rates(state, state.counts, last, [](ShockId) { return 1; });
      return hypoexponential_tail<Machine::kWidth>(WholeRates{state.counts}, steps,
                                                   TabulatedDecay{clock.horizon, clock.decay});
    }
    const int steps =
        collect_rates(state, state.rates, last, [&](ShockId shock) { return clock.rates[shock]; });
    const Scaled tail =
        hypoexponential_tail<Machine::kWidth>(state.rates, steps, ComputedDecay{clock.horizon});
    return log_ratio == 0 ? tail : tail * Scaled::from_log(log_ratio);
  }

 private:
  struct WholeRates {
    Array<Index> counts;

    RARENET_HD int operator[](int step) const { return static_cast<int>(counts[step]); }
  };

  RARENET_HD bool has_equal_rates() const { return clock.kind == OrderKind::kShuffle; }
  RARENET_HD bool keeps_turns() const {
    return !model.independent || (!turnip && !has_equal_rates());
  }
  RARENET_HD int most_stamps() const {
    return turnip && model.independent ? model.nodes : model.shocks;
  }

  /// Returns the stamp at which the terminals connect.
  template <class Stream>
  RARENET_HD int repair_links(State& state, Stream& stream) const {
    if (keeps_turns()) state.turn_of.fill(model.shocks, model.shocks);
    int stamp = 0;
    while (!state.components.terminals_joined()) {
      const LinkId link = state.order.next(clock, stream);
      stamp += static_cast<int>(state.components.unite(model.ends[link], stamp + 1) || !turnip);
      if (keeps_turns()) state.turn_of[link] = stamp;
    }
    return stamp;
  }

  /// The same where a link comes up with the last of its anti-shocks. A counting sort by that turn
  /// leaves one union for each round of the loop.
  template <class Stream>
  RARENET_HD int repair_shocks(State& state, Stream& stream) const {
    for (int turn = 1; turn <= model.shocks; ++turn)
      state.turn_of[state.order.next(clock, stream)] = turn;
    state.counts.fill(model.shocks, 0);
    for (LinkId link = 0; link < model.links; ++link) {
      Index stamp = 0;
      for (const ShockId shock : model.shocks_of[link]) stamp = larger(stamp, state.turn_of[shock]);
      state.link_stamp[link] = stamp;
      ++state.counts[stamp - 1];
    }
    for (int turn = 1; turn < model.shocks; ++turn) state.counts[turn] += state.counts[turn - 1];
    for (LinkId link = 0; link < model.links; ++link)
      state.by_stamp[--state.counts[state.link_stamp[link] - 1]] = link;
    int stamp = 0;
    for (int place = 0; !state.components.terminals_joined(); ++place) {
      const LinkId link = state.by_stamp[place];
      stamp = state.link_stamp[link];
      state.components.unite(model.ends[link], stamp);
    }
    return stamp;
  }

  /// When an anti-shock comes, or is discarded because the ends of all its links are joined.
  RARENET_HD int leaves_at(const State& state, ShockId shock) const {
    if (!turnip) return state.turn_of[shock];
    if (model.independent) return state.components.joined_at(model.ends[shock]);
    Index useless = 0;
    for (const LinkId link : model.links_of[shock])
      useless = larger(useless, state.link_stamp[link]);
    return smaller(useless, state.turn_of[shock]);
  }

  /// Leaves the total rate during each step in `rates`, and returns the number of steps.
  template <class Rate, class RateOf>
  RARENET_HD int collect_rates(const State& state, Array<Rate> rates, int last,
                               RateOf rate_of) const {
    rates.fill(last, 0);
    for (ShockId shock = 0; shock < model.shocks; ++shock)
      rates[smaller(leaves_at(state, shock), last) - 1] += rate_of(shock);
    int steps = 0;
    for (int stamp = 0; stamp < last; ++stamp) {
      // Nothing leaves at the turn of an anti-shock that was discarded earlier: that is no step.
      const Rate leaving = rates[steps] = rates[stamp];
      steps += static_cast<int>(leaving > 0);
    }
    accumulate_backwards(rates, steps, 0);
    return steps;
  }
};

}  // namespace rarenet
