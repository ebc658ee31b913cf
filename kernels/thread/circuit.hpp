// pmc-anti, turnip-anti and a small pmc-shock on equal rates and narrow graphs, with no branch that
// depends on chance.
//
// Each anti-shock gets a random time. Two nodes become connected at the least, over paths, of the
// latest time on the path, and a fixed list of min-max gates works that out. So all lanes of a warp
// stay together, and a CPU runs Machine::kLanes replications in each vector instruction.
#pragma once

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
  /// pmc-shock: up to 64 shocks are drawn one by one, and the gates see that order backwards.
  bool destroys = false;

  /// With room to pad the rates to a multiple of four, and to work out ranks.
  RARENET_HD int rows(size_t time_bytes) const {
    return larger(slots + 2, time_bytes < 4 ? 5 * clock.shocks : destroys ? 2 * clock.shocks : 0);
  }
};

/// Only the order of the times matters, so with 16 bits each is replaced by its rank.
template <class Time>
struct CircuitKernel : CircuitView {
  static constexpr bool kRunsInLanes = true;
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
    if constexpr (sizeof(Time) < 4) {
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
      if constexpr (sizeof(Time) == 4) {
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
  /// Each step picks one of the waiting shocks, uniformly to 2e-8.
  template <class Machine>
  RARENET_HD void draw_destruction(const StreamKey& key, Array<Time> times) const {
    const Array<Time> words{times.row(clock.shocks), times.stride};
    Machine::fill_rows(key, words, clock.shocks);
    uint64_t waiting[Machine::kLanes];
    for (uint64_t& set : waiting) set = first_bits(clock.shocks);
    for (int left = clock.shocks, step = 0; left > 0; --left, ++step) {
      for (int lane = 0; lane < Machine::kLanes; ++lane) {
        const auto rank =
            static_cast<int>(uint64_t{words.row(step)[lane]} * static_cast<uint32_t>(left) >> 32);
        const uint64_t shock = Machine::select_bit(waiting[lane], rank);
        waiting[lane] ^= shock;
        times.row(lowest_bit(shock))[lane] = left;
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
      const auto rate = static_cast<uint32_t>(clock.shocks - slot);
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
  RARENET_HD void multiply_gaps(Array<Time> rates, const int* own, double* products,
                                int* next) const {
    double product[Lanes];
    uint32_t nearest[Lanes];  // The least gap, less one: those that are not positive wrap around.
    for (int lane = 0; lane < Lanes; ++lane) {
      product[lane] = 1;
      nearest[lane] = kFewShocks;
    }
    for (int first = 0; first < clock.shocks; first += 4) {
#pragma omp simd
      for (int lane = 0; lane < Lanes; ++lane) {
        uint32_t least = nearest[lane];
        const auto factor = [&](int slot) {
          const auto rate = static_cast<int>(rates.row(slot)[lane]);
          const int gap = rate - own[lane];
          least = smaller(least, static_cast<uint32_t>(gap - 1));
          return ((rate == 0) | (gap == 0)) ? 1 : gap;
        };
        // Four gaps of at most 128 multiply exactly as integers, which spares double precision.
        const int pair = factor(first) * factor(first + 1);
        product[lane] *= pair * (factor(first + 2) * factor(first + 3));
        nearest[lane] = least;
      }
    }
    for (int lane = 0; lane < Lanes; ++lane) {
      products[lane] = product[lane];
      next[lane] = nearest[lane] < kFewShocks ? own[lane] + static_cast<int>(nearest[lane]) + 1 : 0;
    }
  }

  /// The closed form of hypoexponential.hpp, a term at a time in all lanes.
  template <class Machine>
  RARENET_HD void tails(Array<Time> rates, Scaled* values) const {
    constexpr int kLanes = Machine::kLanes;
    int own[kLanes] = {}, slowest[kLanes], next[kLanes];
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
        const int following = next[lane];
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
      const uint32_t rate = rates.row(steps)[lane] = rates.row(slot)[lane];
      steps += static_cast<int>(rate != 0);
    }
    return steps;
  }
};

template <class Use>
auto for_device(const CircuitKernel<uint32_t>& kernel, Use use) {
  const bool saves = kernel.clock.shocks > CircuitKernel<uint32_t>::kFewShocks &&
                     2 * kernel.rows(2) < 3 * kernel.rows(4);
  return saves ? use(CircuitKernel<uint16_t>{kernel}) : use(kernel);
}

}  // namespace rarenet
