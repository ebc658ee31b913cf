// Crude Monte Carlo: draw the shocks, and see whether the network is down.
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/thread/shock_order.hpp"

namespace rarenet {

template <class Test>
struct CrudeKernel {
  ModelView model;
  const uint64_t* thresholds;  ///< q * 2^64.

  struct State : Test {
    RARENET_HD State(const CrudeKernel& kernel, Scratch& scratch) : Test(kernel.model, scratch) {}
  };

  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    state.clear(model);
    bool struck = false;
    for (ShockId shock = 0; shock < model.shocks; ++shock) {
      const uint32_t word = stream.next();
      const auto high = static_cast<uint32_t>(thresholds[shock] >> 32);
      if (word > high) continue;
      // A second word settles a tie, so that q below 2^-32 is not rounded.
      if (word == high && stream.next() >= static_cast<uint32_t>(thresholds[shock])) continue;
      state.strike(model, shock);
      struck = true;
    }
    return struck && state.is_down(model) ? Scaled::of(1) : Scaled{};
  }
};

/// ce-crude: anti-shock times come from tilted laws, and a failure counts with its likelihood
/// ratio.
template <class Test>
struct TiltedCrudeKernel {
  ModelView model;
  const float* tilted_rates;
  Tilt tilt;

  struct State : Test {
    RARENET_HD State(const TiltedCrudeKernel& kernel, Scratch& scratch)
        : Test(kernel.model, scratch) {}
  };

  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    state.clear(model);
    double log_ratio = tilt.offset;
    for (ShockId shock = 0; shock < model.shocks; ++shock) {
      const float unit_time = exponential(stream.next());
      log_ratio -= tilt.slopes[shock] * unit_time;
      if (unit_time > tilted_rates[shock]) state.strike(model, shock);
    }
    return state.is_down(model) ? Scaled::from_log(log_ratio) : Scaled{};
  }
};

/// crude-skip. One call covers a page of trials, jumping from shock to shock through the table of
/// trials by shocks, and returns how many of them fail.
template <class Test>
struct SkippingCrudeKernel {
  ModelView model;
  const double* hazards;  ///< hazards[j] = -ln P(no shock before j), for j = 0 .. shocks.
  int smallest_cut;       ///< No smaller set of shocks brings the network down.
  uint64_t page_trials;
  uint64_t all_trials;  ///< Ends the last page early.

  struct State : Test {
    RARENET_HD State(const SkippingCrudeKernel& kernel, Scratch& scratch)
        : Test(kernel.model, scratch), struck(scratch.take<ShockId>(kernel.model.shocks)) {}

    Array<ShockId> struck;
  };

  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    const double per_trial = hazards[model.shocks];
    auto trials_left =
        static_cast<double>(smaller(page_trials, all_trials - stream.replication() * page_trials));
    int failures = 0;
    for (;;) {
      double position = -log(fine_uniform(stream));
      const double clean_trials = floor(position / per_trial);
      trials_left -= clean_trials + 1;
      if (trials_left < 0) return Scaled::of(failures);
      position -= clean_trials * per_trial;
      int count = 0;
      for (ShockId first = 0; first < model.shocks && position < per_trial;) {
        state.struck[count] = shock_at(position, first);
        first = state.struck[count++] + 1;
        position = hazards[first] - log(fine_uniform(stream));
      }
      if (count < smallest_cut) continue;
      state.clear(model);
      for (int i = 0; i < count; ++i) state.strike(model, state.struck[i]);
      failures += static_cast<int>(state.is_down(model));
    }
  }

 private:
  RARENET_HD ShockId shock_at(double position, ShockId first) const {
    for (int span = model.shocks - first; span > 1; span -= span / 2) {
      first += hazards[first + span / 2] <= position ? span / 2 : 0;
    }
    return first;
  }
};

}  // namespace rarenet
