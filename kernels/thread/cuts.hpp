// `cuts`: u = P(a listed event holds) + P(the network is down and none does).
//
// The first term is Karp and Luby's estimator. For the second, shocks strike with inflated
// probabilities q' and then each stays with probability q / q'. If the inflated state is down, a
// descent makes sure that it stays so: while some path could rejoin the terminals, it draws which
// of that path's shocks is the first to stay, and pays the chance that one does.
#pragma once

#include "kernels/core/cut_events.hpp"
#include "kernels/criteria/islands.hpp"

namespace rarenet {

struct Inflated {
  Scaled stays;       ///< q / q'.
  double stays_near;  ///< The same as a double, never quite 0.
};

struct CutKernel {
  ModelView model;
  CutEventsView events;
  const uint32_t* strikes;  ///< By shock: q' * 2^32, rounded up.
  const Inflated* inflated;
  /// From each inflated state that is down. 0 is plain simulation, for a network that often fails.
  int descents;
  /// A descent whose weight falls below this goes on with this weight, or else is dropped.
  Scaled least_weight;

  /// What a descent knows of a shock.
  enum Fate : uint8_t { kAbsent, kOpen, kOnPath, kStays };

  struct State {
    RARENET_HD State(const CutKernel& kernel, Scratch& scratch)
        : fate(scratch.take<uint8_t>(kernel.model.shocks)),
          present(scratch.take<uint8_t>(kernel.model.shocks)),
          link_down(scratch.take<uint8_t>(kernel.model.links)),
          length(scratch.take<float>(kernel.model.links)),
          listed(scratch.take<ShockId>(2 * kernel.model.shocks + 1)),
          decided(scratch.take<ShockId>(kernel.model.shocks)),
          islands(kernel.model, scratch),
          crossings(kernel.model, scratch) {}

    Array<uint8_t> fate;
    Array<uint8_t> present;  ///< A draw with the true probabilities, which descents overrule.
    Array<uint8_t> link_down;
    Array<float> length;     ///< Of a link that is down: about the chance that it stays so, or -1.
    Array<ShockId> listed;   ///< The shocks of that draw, then those that are added to it.
    Array<ShockId> decided;  ///< By the current descent.
    Islands islands;
    Crossings crossings;
    int drawn = 0;
  };

  /// `visit` sees each failed state that counts, with its part of the replication's value.
  template <class Machine, class Stream, class Visit = IgnoreFailures>
  RARENET_HD Scaled replicate(State state, Stream& stream, Visit visit = {}) const {
    strike(state, stream);
    Scaled value;
    if (descents == 0) {
      if (state.islands.with_terminals() > 1) visit(state.present, value = Scaled::of(1));
      return value;
    }
    if (state.islands.with_terminals() > 1) {
      state.crossings.reset(state.islands);
      state.length.fill(model.links, -1);
      for (int descent = 0; descent < descents; ++descent)
        value = value + descend(state, stream, visit);
    }
    if (events.count == 0) return value;
    const int listed = events.force_one(stream, state.listed, state.drawn, state.present);
    const Scaled weight =
        events.total * (1.0 / events.holding(state.listed, listed, state.present, events.count));
    visit(state.present, weight);
    return value + weight;
  }

  /// Draws the inflated state and its islands, and within it a state with the true probabilities.
  template <class Stream>
  RARENET_HD void strike(State& state, Stream& stream) const {
    // Copies, which the compiler can keep in registers across the stores of bytes.
    const int shocks = model.shocks;
    const uint32_t* const thresholds = strikes;
    const ListsView<LinkId> links_of = model.links_of;
    const Array<ShockId> listed = state.listed;
    const Array<uint8_t> link_down = state.link_down;
    int struck = 0;
    for (ShockId shock = 0; shock < shocks; ++shock) {
      listed[struck] = shock;
      struck += static_cast<int>(stream.next() <= thresholds[shock]);
    }
    state.fate.fill(shocks, kAbsent);
    state.present.fill(shocks, 0);
    link_down.fill(model.links, 0);
    state.drawn = 0;
    for (int i = 0; i < struck; ++i) {
      const ShockId shock = listed[i];
      state.fate[shock] = kOpen;
      for (const LinkId link : links_of[shock]) link_down[link] = 1;
      if (uniform(stream.next()) >= inflated[shock].stays_near) continue;
      state.present[shock] = 1;
      listed[state.drawn++] = shock;
    }
    state.islands.find(model, state.link_down, true);
  }

 private:
  RARENET_HD void set_fate(State& state, ShockId shock, Fate fate) const {
    state.fate[shock] = fate;
    for (const LinkId link : model.links_of[shock]) state.length[link] = -1;
  }

  RARENET_HD float length_of(State& state, LinkId link) const {
    if (state.length[link] >= 0) return state.length[link];
    float sum = 0;
    for (const ShockId shock : model.shocks_of[link]) {
      if (state.fate[shock] == kStays) sum = Crossings::kBlocked;
      if (state.fate[shock] == kOpen) sum += static_cast<float>(inflated[shock].stays_near);
    }
    return state.length[link] = sum;
  }

  /// Parts one of the islands that hold terminals from the mainland.
  template <class Stream, class Visit>
  RARENET_HD Scaled descend(State& state, Stream& stream, Visit& visit) const {
    const int candidates = state.islands.with_terminals() - 1;
    int island = candidates > 1 ? uniform_below(stream, candidates) : 0;
    island += static_cast<int>(island >= state.crossings.mainland());
    const auto length = [&](LinkId link) { return length_of(state, link); };
    Scaled weight = Scaled::of(static_cast<double>(candidates) / descents);
    int decided = 0;
    while (!weight.is_zero() && state.crossings.connect(model, state.islands, island, length)) {
      weight = weight * block_path(state, stream, island, decided);
      if (weight < least_weight)
        weight = uniform(stream.next()) < (weight / least_weight).value() ? least_weight : Scaled{};
    }

    int listed = state.drawn;
    for (int i = 0; i < decided; ++i) {
      const ShockId shock = state.decided[i];
      const bool stays = state.fate[shock] == kStays;
      if (stays && state.present[shock] == 0) state.listed[listed++] = shock;
      state.present[shock] = static_cast<uint8_t>(stays);
    }
    if (!weight.is_zero() && events.holding(state.listed, listed, state.present, 1) > 0)
      weight = {};
    if (!weight.is_zero()) {
      weight = weight * (1.0 / (1 + others_parted(state, island)));
      visit(state.present, weight);
    }
    for (int i = 0; i < decided; ++i) {
      set_fate(state, state.decided[i], kOpen);
      state.present[state.decided[i]] = 0;
    }
    for (int i = 0; i < state.drawn; ++i) state.present[state.listed[i]] = 1;
    return weight;
  }

  /// Decides the open shocks of the path up to the first that stays, and returns the likelihood
  /// ratio. A share of the choice is uniform, since an unlikely shock may finish the cut alone.
  template <class Stream>
  RARENET_HD Scaled block_path(State& state, Stream& stream, int island, int& decided) const {
    constexpr double kUniformShare = 0.25;
    int end = decided;
    double any = 0;
    state.crossings.for_each_link(island, [&](LinkId link) {
      for (const ShockId shock : model.shocks_of[link]) {
        if (state.fate[shock] != kOpen) continue;
        state.fate[shock] = kOnPath;
        state.decided[end++] = shock;
        any += (1 - any) * inflated[shock].stays_near;
      }
    });
    const int count = end - decided;
    if (count == 0) return {};
    double position = count > 1 ? uniform(stream.next()) : 0;
    double none_before = 1;
    for (;; ++decided) {
      const ShockId shock = state.decided[decided];
      const double stays = inflated[shock].stays_near;
      const double chance = (1 - kUniformShare) * none_before * stays / any + kUniformShare / count;
      position -= chance;
      if (position < 0 || decided + 1 == end) {
        set_fate(state, shock, kStays);
        for (int later = ++decided; later < end; ++later) state.fate[state.decided[later]] = kOpen;
        return inflated[shock].stays * (none_before / chance);
      }
      set_fate(state, shock, kAbsent);
      none_before *= 1 - stays;
    }
  }

  /// A descent for any other parted island could have led to the same state.
  RARENET_HD int others_parted(State& state, int own) const {
    const auto length = [&](LinkId link) {
      for (const ShockId shock : model.shocks_of[link]) {
        if (state.present[shock] != 0) return Crossings::kBlocked;
      }
      return 0.0F;
    };
    int parted = 0;
    for (int island = 0; island < state.islands.with_terminals(); ++island) {
      if (island == own || island == state.crossings.mainland()) continue;
      parted += static_cast<int>(!state.crossings.connect(model, state.islands, island, length));
    }
    return parted;
  }
};

}  // namespace rarenet
