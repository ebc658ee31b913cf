// One regenerative cycle of the embedded chain: from all-up until the system is down or all is up
// again. Every scheme is this one sampler with other probabilities for the jumps.
#pragma once

#include "kernels/core/random.hpp"
#include "kernels/core/scaled.hpp"
#include "kernels/markov/biasing.hpp"
#include "kernels/markov/guess.hpp"

namespace rarenet {

/// What a cycle yields: its likelihood ratio if it ends down, its expected length in time, or its
/// number of jumps.
enum class CycleValue : uint8_t { kGoesDown, kDuration, kJumps };

struct CycleKernel {
  SystemView system;
  Biasing biasing;
  CycleValue value = CycleValue::kGoesDown;
  /// Not 0 for zero-variance sampling; see Guess. If there is a biasing too, each gets half.
  int guess_terms = 0;
  int most_guess_terms = 0;
  double busy_factor = 1;  ///< How much new failures prolong the repairs under way.
  /// A longer cycle yields no number at all, since cutting it short would bias the mean.
  int most_jumps = 1 << 24;

  struct State {
    RARENET_HD State(const CycleKernel& kernel, Scratch& scratch)
        : now(kernel.system, scratch),
          guess(kernel.system, kernel.guess_terms, kernel.most_guess_terms, scratch),
          chances(scratch.take<double>(2 * kernel.system.classes)),
          guessed(scratch.take<double>(kernel.guess_terms > 0 ? 2 * kernel.system.classes : 0)),
          marks(scratch.take<uint8_t>(kernel.system.parts + kernel.system.classes)) {}

    SystemState now;
    Guess guess;
    Array<double> chances;  ///< Of each class's failure, and then of each one's repair.
    Array<double> guessed;
    Array<uint8_t> marks;
  };

  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    state.now.reset(system);
    if (guess_terms > 0) state.guess.reset(system, state.now);
    Scaled ratio = Scaled::of(1);
    double duration = 0;
    for (int jumps = 1; jumps <= most_jumps; ++jumps) {
      double total_rate = 0;
      for (int jump = 0; jump < 2 * system.classes; ++jump)
        total_rate += state.chances[jump] = rate_of(state, jump);
      duration += 1 / total_rate;
      const bool is_biased = biasing.share != Share::kNatural;
      if (is_biased) biasing.apply(system, state.now, state.marks, state.chances);
      if (guess_terms > 0) add_guess(state, is_biased);
      double total_chance = 0;
      for (int jump = 0; jump < 2 * system.classes; ++jump) total_chance += state.chances[jump];
      const int jump = pick(state.chances, fine_uniform(stream) * total_chance);
      ratio = ratio * ((rate_of(state, jump) / total_rate) / (state.chances[jump] / total_chance));

      const bool is_failure = jump < system.classes;
      const int of_class = is_failure ? jump : jump - system.classes;
      state.now.change(system, of_class, is_failure ? 1 : -1);
      const bool is_down = state.now.is_down(system);
      if (is_down || state.now.total_failed == 0) {
        if (value == CycleValue::kGoesDown) return is_down ? ratio : Scaled{};
        return Scaled::of(value == CycleValue::kDuration ? duration : jumps);
      }
      if (guess_terms > 0) state.guess.update(system, state.now, of_class);
    }
    return {bits_as<double>(~uint64_t{0}), 0};
  }

 private:
  RARENET_HD double rate_of(const State& state, int jump) const {
    return jump < system.classes ? state.now.failure_rate(system, jump)
                                 : state.now.repair_rate(system, jump - system.classes);
  }

  RARENET_HD int pick(Array<double> chances, double position) const {
    int picked = 0;
    for (int jump = 0; jump < 2 * system.classes && position >= 0; ++jump) {
      if (chances[jump] > 0) picked = jump;
      position -= chances[jump];
    }
    return picked;
  }

  RARENET_HD void add_guess(const State& state, bool keeps_biasing) const {
    double total = 0;
    double repair_times = 0;
    for (int c = 0; c < system.classes; ++c)
      repair_times += state.now.failed[c] / system.rates[c].repair;
    for (int jump = 0; jump < 2 * system.classes; ++jump) {
      state.guessed[jump] = rate_of(state, jump);
      if (state.guessed[jump] == 0) continue;
      const int by = jump < system.classes ? 1 : -1;
      const int of_class = by > 0 ? jump : jump - system.classes;
      const int failed = state.now.total_failed + by;
      // The last of k repairs takes about 2k / (k + 1) of their mean time.
      const double time_left = busy_factor * 2 *
                               larger(repair_times + by / system.rates[of_class].repair, 0.0) /
                               (failed + 1);
      total += state.guessed[jump] *=
          failed == 0 ? 0 : state.guess.after(system, state.now, of_class, by, time_left);
    }
    const double unit = 1 / total;
    for (int jump = 0; jump < 2 * system.classes; ++jump) {
      state.chances[jump] = state.guessed[jump] * unit + (keeps_biasing ? state.chances[jump] : 0);
    }
  }
};

}  // namespace rarenet
