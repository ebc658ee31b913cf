// `tilts`: u = P(a listed cut holds) + P(too little flows and none does).
//
// The first term is Karp and Luby's estimator, as in `cuts`. The second is importance sampling from
// a mixture of tilts, with one maximum flow for each draw. Every state has a positive density, so a
// way to fail that no tilt aims at adds variance, and no bias.
#pragma once

#include "kernels/core/cut_events.hpp"
#include "kernels/core/tilt_mixture.hpp"
#include "kernels/criteria/pseudoflow.hpp"

namespace rarenet {

struct TiltKernel {
  ModelView model;
  PseudoflowView net;
  CutEventsView events;
  TiltMixtureView mixture;

  struct State {
    RARENET_HD State(const TiltKernel& kernel, Scratch& scratch)
        : shocks(kernel.mixture, scratch), flow(kernel.net, scratch) {}

    TiltedState shocks;
    Pseudoflow flow;
  };

  /// `visit` sees each failed state that counts, with its part of the replication's value.
  template <class Machine, class Stream, class Visit = IgnoreFailures>
  RARENET_HD Scaled replicate(State state, Stream& stream, Visit visit = {}) const {
    TiltedState& shocks = state.shocks;
    shocks.draw(mixture, stream);
    const auto poll = [](int64_t looks) {
      constexpr int64_t kLongFlow = 1'000'000;
      if (looks > kLongFlow) check_cancelled<Machine>();
    };
    Scaled value;
    if (!is_listed(shocks) && is_short(state, poll))
      visit(shocks.present, value = shocks.weigh(mixture));
    const Scaled weight = draw_listed(shocks, stream);
    if (events.count > 0) visit(shocks.present, weight);
    return value + weight;
  }

  /// Draws a state in which a listed cut holds, and returns its weight.
  template <class Stream>
  RARENET_HD Scaled draw_listed(TiltedState& shocks, Stream& stream) const {
    if (events.count == 0) return {};
    shocks.draw_untilted(mixture, stream);
    const int listed = events.force_one(stream, shocks.listed, shocks.count, shocks.present);
    return events.total *
           (1.0 / events.holding(shocks.listed, listed, shocks.present, events.count));
  }

  RARENET_HD bool is_listed(const TiltedState& shocks) const {
    return events.holding(shocks.listed, shocks.count, shocks.present, 1) > 0;
  }

  template <class Poll = NoPoll>
  RARENET_HD bool is_short(State& state, Poll poll = {}) const {
    state.flow.reset(net);
    for (int i = 0; i < state.shocks.count; ++i)
      state.flow.strike(net, model, state.shocks.listed[i]);
    return !state.flow.delivers(net, model.flow.demand, poll);
  }
};

}  // namespace rarenet
