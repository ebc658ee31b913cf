// `cuts`: u = P(a listed event holds) + P(the network is down and none does).
//
// The first term is Karp and Luby's estimator. For the second, shocks strike with inflated
// probabilities q' and then each stays with probability q / q'. If the inflated state is down, a
// descent makes sure that it stays so: while there is a rescue, such as a path that could rejoin
// the terminals, it draws which of the shocks that threaten it is the first to stay, and pays the
// chance that one does.
#pragma once

#include "kernels/core/cut_events.hpp"

namespace rarenet {

struct Inflated {
  Scaled stays;       ///< q / q'.
  double stays_near;  ///< The same as a double, never quite 0.
};

struct CutTables {
  CutEventsView events;
  const uint32_t* strikes;  ///< By shock: q' * 2^32, rounded up.
  const Inflated* inflated;
  /// From each inflated state that is down. 0 is plain simulation, for a network that often fails.
  int descents;
  /// A descent whose weight falls below this goes on with this weight, or else is dropped.
  Scaled least_weight;
};

template <class Rescue>
struct CutKernel : CutTables {
  ModelView model;

  /// What a descent knows of a shock.
  enum Fate : uint8_t { kAbsent, kOpen, kOnPath, kStays };

  struct State {
    RARENET_HD State(const CutKernel& kernel, Scratch& scratch)
        : fate(scratch.take<uint8_t>(kernel.model.shocks)),
          present(scratch.take<uint8_t>(kernel.model.shocks)),
          listed(scratch.take<ShockId>(2 * kernel.model.shocks + 1)),
          decided(scratch.take<ShockId>(kernel.model.shocks)),
          rescue(kernel.model, scratch) {}

    Array<uint8_t> fate;
    Array<uint8_t> present;  ///< A draw with the true probabilities, which descents overrule.
    Array<ShockId> listed;   ///< The shocks of that draw, then those that are added to it.
    Array<ShockId> decided;  ///< By the current descent.
    Rescue rescue;
    int drawn = 0;
  };

  /// `visit` sees each failed state that counts, with its part of the replication's value.
  template <class Machine, class Stream, class Visit = IgnoreFailures>
  RARENET_HD Scaled replicate(State state, Stream& stream, Visit visit = {}) const {
    strike(state, stream);
    const bool is_down = state.rescue.is_down(model);
    Scaled value;
    if (descents == 0) {
      if (is_down) visit(state.present, value = Scaled::of(1));
      return value;
    }
    if (is_down) {
      const int ways = state.rescue.count_ways(model);
      for (int descent = 0; descent < descents; ++descent)
        value = value + descend(state, stream, ways, visit);
    }
    if (events.count == 0) return value;
    const int listed = events.force_one(stream, state.listed, state.drawn, state.present);
    const Scaled weight =
        events.total * (1.0 / events.holding(state.listed, listed, state.present, events.count));
    visit(state.present, weight);
    return value + weight;
  }

  /// Draws the inflated state, and within it a state with the true probabilities.
  template <class Stream>
  RARENET_HD void strike(State& state, Stream& stream) const {
    // Copies, which the compiler can keep in registers across the stores of bytes.
    const int shocks = model.shocks;
    const uint32_t* const thresholds = strikes;
    const Array<ShockId> listed = state.listed;
    int struck = 0;
    for (ShockId shock = 0; shock < shocks; ++shock) {
      listed[struck] = shock;
      struck += static_cast<int>(stream.next() <= thresholds[shock]);
    }
    state.fate.fill(shocks, kAbsent);
    state.present.fill(shocks, 0);
    state.rescue.clear(model);
    state.drawn = 0;
    for (int i = 0; i < struck; ++i) {
      const ShockId shock = listed[i];
      state.fate[shock] = kOpen;
      state.rescue.strike(model, shock);
      if (uniform(stream.next()) >= inflated[shock].stays_near) continue;
      state.present[shock] = 1;
      listed[state.drawn++] = shock;
    }
  }

 private:
  RARENET_HD void set_fate(State& state, ShockId shock, Fate fate) const {
    state.fate[shock] = fate;
    state.rescue.risk_changes(model, shock);
  }

  /// Keeps the network down in one of the ways in which the inflated state is.
  template <class Stream, class Visit>
  RARENET_HD Scaled descend(State& state, Stream& stream, int ways, Visit& visit) const {
    const int way = ways > 1 ? uniform_below(stream, ways) : 0;
    const auto risk = [&](ShockId shock) {
      if (state.fate[shock] == kOpen) return static_cast<float>(inflated[shock].stays_near);
      return state.fate[shock] == kStays ? kCertainRisk : 0.0F;
    };
    Scaled weight = Scaled::of(static_cast<double>(ways) / descents);
    int decided = 0;
    while (!weight.is_zero() && state.rescue.find(model, way, risk)) {
      weight = weight * block_rescue(state, stream, way, decided);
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
      // A descent for any other way that is down could have led to the same state.
      weight = weight * (1.0 / (1 + state.rescue.other_ways_down(model, way, state.present)));
      visit(state.present, weight);
    }
    for (int i = 0; i < decided; ++i) {
      set_fate(state, state.decided[i], kOpen);
      state.present[state.decided[i]] = 0;
    }
    for (int i = 0; i < state.drawn; ++i) state.present[state.listed[i]] = 1;
    return weight;
  }

  /// Decides the open threats to the rescue up to the first that stays, and returns the likelihood
  /// ratio. A share of the choice is uniform, since an unlikely shock may finish the cut alone.
  template <class Stream>
  RARENET_HD Scaled block_rescue(State& state, Stream& stream, int way, int& decided) const {
    constexpr double kUniformShare = 0.25;
    int end = decided;
    double any = 0;
    state.rescue.for_each_threat(model, way, [&](ShockId shock) {
      if (state.fate[shock] != kOpen) return;
      state.fate[shock] = kOnPath;
      state.decided[end++] = shock;
      any += (1 - any) * inflated[shock].stays_near;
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
};

}  // namespace rarenet
