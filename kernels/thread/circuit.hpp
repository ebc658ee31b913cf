// pmc-anti, turnip-anti and a small pmc-shock on equal rates and narrow graphs, with no branch that
// depends on chance.
//
// Each anti-shock gets a random time. Two nodes become connected at the least, over paths, of the
// latest time on the path, and a fixed list of min-max gates works that out. So all lanes of a warp
// stay together, and a CPU runs Machine::kLanes replications side by side in its vectors.
#pragma once

#include <type_traits>

#include "kernels/core/hypoexponential.hpp"
#include "kernels/core/model_view.hpp"
#include "kernels/thread/shock_order.hpp"

namespace rarenet {

/// times[to] = min(times[limit], max(times[a], times[b])).
struct alignas(8) Gate {
  uint16_t to, limit, a, b;
};

/// The slots of a node's times to two of its neighbours, and of the time between those two.
struct Triangle {
  uint16_t left, right, across;
};

/// Puts two times in order.
struct alignas(4) Comparator {
  uint16_t low, high;
};

struct CircuitView {
  ClockView clock;
  bool turnip;
  /// Slot j < shocks starts as the time of anti-shock j, and slot `never` as the largest time.
  /// For the turnip, the gates change slot j to when j occurs or is discarded, at most `joined`.
  int slots;
  int never;
  int joined;           ///< The slot where the gates leave the time at which the terminals connect.
  Range<Gate> opening;  ///< Give each pair of neighbours the time of its first link.
  Range<Triangle> triangles;
  Range<Gate> closing;
  Range<Comparator> sorter;
  /// pmc-shock: the shocks are drawn one by one, and the gates see that order backwards.
  bool destroys = false;

  /// Times are 32-bit words, and a tie loses the turnip a step. Up to here, that biases it by less
  /// than 1e-4.
  static constexpr int kMostShocks = 2000;
  static constexpr int kMostDestroyed = 64;

  /// With room to pad words and rates to a multiple of four, and to work out ranks.
  RARENET_HD int rows(size_t time_bytes) const {
    return larger(slots + 2, time_bytes < 4 ? 5 * clock.shocks
                             : destroys     ? 2 * clock.shocks + 3
                                            : 0);
  }
};

/// Only the order of the times matters, so 16 bits give the same values if they keep that order.
template <class Time>
struct CircuitKernel : CircuitView {
  static constexpr int kLanesOnCpu = 64 / sizeof(Time);  ///< A row is one cache line.
  /// Up to here the product of all rates, at most 128!, needs no rescaling, so lanes share that
  /// too.
  static constexpr int kFewShocks = 128;

  struct State {
    RARENET_HD State(const CircuitKernel& kernel, Scratch& scratch)
        : times(scratch.take<Time>(kernel.rows(sizeof(Time)))) {}

    Array<Time> times;
  };

  /// Runs the Machine::kLanes replications that start with `first`.
  template <class Machine>
  RARENET_HD void replicate_lanes(State state, const StreamKey& first, Scaled* values) const {
    constexpr int kLanes = Machine::kLanes;
    const Array<Time> times = state.times;
    if constexpr (sizeof(Time) < 4 && kLanes > 1) {
      Machine::fill_short_rows(first, times, clock.shocks);
    } else if constexpr (sizeof(Time) < 4) {
      draw_ranks<Machine>(first, times);
    } else if (destroys) {
      draw_destruction<Machine>(first, times);
    } else {
      Machine::fill_rows(first, times, clock.shocks);
    }
    for (int lane = 0; lane < kLanes; ++lane) times.row(never)[lane] = static_cast<Time>(~0U);
    run_gates<kLanes>(opening, times);
    eliminate<kLanes>(times);
    if (turnip) substitute_back<kLanes>(times);
    run_gates<kLanes>(closing, times);
    if (turnip) {
      find_rates<kLanes>(times);
      // A GPU takes 16 bits only for many shocks.
      if constexpr (sizeof(Time) == 4 || kLanes > 1) {
        if (clock.shocks <= kFewShocks) return tails<Machine>(times, values);
      }
      for (int lane = 0; lane < kLanes; ++lane) {
        values[lane] =
            hypoexponential_tail<Machine::kWidth>(LaneRates{times, lane}, close_up(times, lane),
                                                  TabulatedDecay{clock.horizon, clock.decay});
      }
      return;
    }
    int critical[kLanes] = {};
    for (int shock = 0; shock < clock.shocks; ++shock) {
#pragma omp simd
      for (int lane = 0; lane < kLanes; ++lane)
        critical[lane] += static_cast<int>(times.row(shock)[lane] <= times.row(joined)[lane]);
    }
    for (int lane = 0; lane < kLanes; ++lane)
      values[lane] =
          clock.by_critical_number[destroys ? clock.shocks + 1 - critical[lane] : critical[lane]];
  }

 private:
  using Gap = std::make_signed_t<Time>;

  /// Each step picks a waiting shock, uniformly to 2e-8. Its time is the number that were waiting.
  template <class Machine>
  RARENET_HD void draw_destruction(const StreamKey& key, Array<Time> times) const {
    const Array<Time> words{times.row(clock.shocks), times.stride};
    Machine::fill_rows(key, words, clock.shocks);
    if constexpr (Machine::kLanes > 1) {
      Machine::pick_in_turn(words, times, clock.shocks);
    } else {
      uint64_t waiting = first_bits(clock.shocks);
      for (int left = clock.shocks, step = 0; left > 0; --left, ++step) {
        const auto place = uint64_t{words[step]} * static_cast<uint32_t>(left) >> 32;
        const uint64_t shock = select_bit_by_halving(waiting, static_cast<int>(place));
        waiting ^= shock;
        times[lowest_bit(shock)] = left;
      }
    }
  }

  /// A bucket sort, in the slots that the gates have yet to fill.
  template <class Machine>
  RARENET_HD void draw_ranks(const StreamKey& key, Array<Time> times) const {
    const int count = clock.shocks;
    const int buckets = count / 2;
    const auto part = [&](int first) { return Array<Time>{times.row(first), times.stride}; };
    const Array<Time> high = part(count), low = part(2 * count), behind = part(3 * count);
    const Array<Time> last = part(4 * count), below = part(4 * count + buckets);
    const auto bucket_of = [&](uint32_t word) {
      return static_cast<int>(uint64_t{word} * buckets >> 32);
    };
    const auto word_of = [&](int shock) { return uint32_t{high[shock]} << 16 | low[shock]; };
    last.fill(buckets, count);
    below.fill(buckets, 0);
    Machine::for_each_word(key, count, [&](int shock, uint32_t word) {
      high[shock] = word >> 16;
      low[shock] = word;
      behind[shock] = last[bucket_of(word)];
      last[bucket_of(word)] = shock;
      ++below[bucket_of(word)];
    });
    for (int bucket = 0, before = 0; bucket < buckets; ++bucket) {
      const int size = below[bucket];
      below[bucket] = before;
      before += size;
    }
    for (int shock = 0; shock < count; ++shock) {
      const uint32_t word = word_of(shock);
      int rank = below[bucket_of(word)];
      for (int other = last[bucket_of(word)]; other != count; other = behind[other])
        rank += static_cast<int>(word_of(other) < word);
      times[shock] = rank;
    }
  }

  template <int Lanes>
  RARENET_HD static void run_gates(Range<Gate> gates, Array<Time> times) {
    for (const Gate gate : gates) {
      Time* const to = times.row(gate.to);
      const Time *limit = times.row(gate.limit), *a = times.row(gate.a), *b = times.row(gate.b);
#pragma omp simd
      for (int lane = 0; lane < Lanes; ++lane)
        to[lane] = smaller(limit[lane], larger(a[lane], b[lane]));
    }
  }

  /// Lets each pair use the paths through the nodes that are eliminated before it.
  template <int Lanes>
  RARENET_HD void eliminate(Array<Time> times) const {
    for (const Triangle sides : triangles) {
      const Time *left = times.row(sides.left), *right = times.row(sides.right);
      Time* const across = times.row(sides.across);
#pragma omp simd
      for (int lane = 0; lane < Lanes; ++lane)
        across[lane] = smaller(across[lane], larger(left[lane], right[lane]));
    }
  }

  /// Lets it use the others too, so that it holds the time at which its two nodes connect.
  template <int Lanes>
  RARENET_HD void substitute_back(Array<Time> times) const {
    for (const Triangle *sides = triangles.end(), *first = triangles.begin(); sides != first;) {
      --sides;
      Time *left = times.row(sides->left), *right = times.row(sides->right);
      const Time* const across = times.row(sides->across);
#pragma omp simd
      for (int lane = 0; lane < Lanes; ++lane) {
        const Time a = left[lane];
        const Time b = right[lane];
        const Time c = across[lane];
        left[lane] = smaller(a, larger(b, c));
        right[lane] = smaller(b, larger(a, c));
      }
    }
  }

  /// A step begins wherever the sorted times change, and its rate is the number of times from there
  /// on. Leaves that rate in the slot, or 0 where no step begins.
  template <int Lanes>
  RARENET_HD void find_rates(Array<Time> times) const {
    for (const Comparator pair : sorter) {
      Time *low = times.row(pair.low), *high = times.row(pair.high);
#pragma omp simd
      for (int lane = 0; lane < Lanes; ++lane) {
        const Time a = low[lane];
        const Time b = high[lane];
        low[lane] = smaller(a, b);
        high[lane] = larger(a, b);
      }
    }
    for (int slot = clock.shocks - 1; slot > 0; --slot) {
      Time *time = times.row(slot), *before = times.row(slot - 1);
      const auto rate = static_cast<Time>(clock.shocks - slot);
#pragma omp simd
      for (int lane = 0; lane < Lanes; ++lane) time[lane] = time[lane] != before[lane] ? rate : 0;
    }
    for (int lane = 0; lane < Lanes; ++lane) times.row(0)[lane] = clock.shocks;
    for (int slot = clock.shocks; slot % 4 != 0; ++slot) {
      for (int lane = 0; lane < Lanes; ++lane) times.row(slot)[lane] = 0;
    }
  }

  /// In each lane, products = prod (L - own) over the rates L other than `own`, and next = the
  /// slowest rate above `own`, or 0.
  template <int Lanes>
  RARENET_HD void multiply_gaps(Array<Time> rates, const Gap* own, double* products,
                                Gap* next) const {
    double product[Lanes];
    Time nearest[Lanes];  // The least gap, less one: those that are not positive wrap around.
    for (int lane = 0; lane < Lanes; ++lane) {
      product[lane] = 1;
      nearest[lane] = kFewShocks;
    }
    for (int first = 0; first < clock.shocks; first += 4) {
      // Gaps of at most 128 multiply exactly as integers: two in 16 bits, and four in 32.
      Gap pairs[2][Lanes];
      for (int pair = 0; pair < 2; ++pair) {
        const Time *upper = rates.row(first + 2 * pair), *lower = rates.row(first + 2 * pair + 1);
#pragma omp simd
        for (int lane = 0; lane < Lanes; ++lane) {
          // A slot with no step gets a gap of 0. In this form g++ always vectorises that.
          const Time a = upper[lane] - smaller<Time>(own[lane], upper[lane] == 0 ? 0 : kFewShocks);
          const Time b = lower[lane] - smaller<Time>(own[lane], lower[lane] == 0 ? 0 : kFewShocks);
          const Time before_a = a - 1, before_b = b - 1;
          nearest[lane] = smaller(nearest[lane], smaller(before_a, before_b));
          pairs[pair][lane] = static_cast<Gap>(uint32_t{larger<Time>(a, 1)} * larger<Time>(b, 1));
        }
      }
#pragma omp simd
      for (int lane = 0; lane < Lanes; ++lane) product[lane] *= pairs[0][lane] * pairs[1][lane];
    }
#pragma omp simd
    for (int lane = 0; lane < Lanes; ++lane) {
      products[lane] = product[lane];
      const auto above = static_cast<Gap>(own[lane] + nearest[lane] + 1);
      next[lane] = nearest[lane] < kFewShocks ? above : Gap{0};
    }
  }

  /// The closed form of hypoexponential.hpp, a term at a time in all lanes.
  template <class Machine>
  RARENET_HD void tails(Array<Time> rates, Scaled* values) const {
    constexpr int kLanes = Machine::kLanes;
    Gap own[kLanes] = {}, slowest[kLanes], next[kLanes];
    double above[kLanes], below[kLanes], sum[kLanes] = {}, size[kLanes] = {};
    multiply_gaps<kLanes>(rates, own, above, slowest);
    for (int lane = 0; lane < kLanes; ++lane) own[lane] = slowest[lane];
    for (int unfinished = 1; unfinished != 0;) {
      multiply_gaps<kLanes>(rates, own, below, next);
      double decay[kLanes];
      for (int lane = 0; lane < kLanes; ++lane)
        decay[lane] = clock.plain_decay[larger(own[lane] - slowest[lane], 0)];
      unfinished = 0;
#pragma omp simd reduction(| : unfinished)
      for (int lane = 0; lane < kLanes; ++lane) {
        const double whole_term = above[lane] / (below[lane] * own[lane]) * decay[lane];
        const double term = own[lane] == 0 ? 0 : whole_term;
        sum[lane] += term;
        size[lane] += fabs(term);
        const Gap following = next[lane];
        own[lane] = fabs(term) > hypoexponential::kNegligible * fabs(sum[lane]) ? following : 0;
        unfinished |= own[lane];
      }
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      const bool accurate = size[lane] <= hypoexponential::kMostCancellation * sum[lane];
      values[lane] = accurate
                         ? clock.decay[slowest[lane]] * sum[lane]
                         : hypoexponential::by_smaller_side<Machine::kWidth>(
                               LaneRates{rates, lane}, close_up(rates, lane), clock.horizon, true);
    }
  }

  struct LaneRates {
    Array<Time> rows;
    int lane;

    RARENET_HD int operator[](int step) const { return static_cast<int>(rows.row(step)[lane]); }
  };

  /// Moves a lane's rates to its first slots, and returns their number.
  RARENET_HD int close_up(Array<Time> rates, int lane) const {
    int steps = 0;
    for (int slot = 0; slot < clock.shocks; ++slot) {
      const Time rate = rates.row(steps)[lane] = rates.row(slot)[lane];
      steps += static_cast<int>(rate != 0);
    }
    return steps;
  }
};

/// A GPU gains from 16 bits only where they save scratch.
template <class Time, class Use>
auto for_device(const CircuitKernel<Time>& kernel, Use use) {
  const CircuitView& view = kernel;
  const bool saves = view.clock.shocks > kernel.kFewShocks && 2 * view.rows(2) < 3 * view.rows(4);
  return saves ? use(CircuitKernel<uint16_t>{view}) : use(CircuitKernel<uint32_t>{view});
}

}  // namespace rarenet
