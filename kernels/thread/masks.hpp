// pmc-shock on equal rates and at most 64 nodes, links and shocks, where a set is one word.
#pragma once

#include "kernels/thread/destruction.hpp"

namespace rarenet {

inline constexpr int kMaskBits = 64;

/// The union of one mask per member of a set, looked up eight members at a time.
struct UnionTable {
  const uint64_t* entries;  ///< 256 for each byte of the set.
  int bytes;

  RARENET_HD uint64_t operator()(uint64_t set) const {
    // Whole halves, so that the loops unroll; the table is padded to match.
    uint64_t all = of_half(entries, static_cast<uint32_t>(set));
    if (bytes > 4) all |= of_half(entries + 1024, static_cast<uint32_t>(set >> 32));
    return all;
  }

  RARENET_HD uint64_t of_member(int member) const {
    return entries[member / 8 * 256 + (1 << member % 8)];
  }

 private:
  RARENET_HD static uint64_t of_half(const uint64_t* table, uint32_t set) {
    return (table[set & 255] | table[256 + (set >> 8 & 255)]) |
           (table[512 + (set >> 16 & 255)] | table[768 + (set >> 24)]);
  }
};

/// A search spreads through all the working links of a layer at once.
struct MaskDestructionKernel {
  ModelView model;
  ClockView clock;
  UnionTable links_of_shocks;
  UnionTable links_of_nodes;
  UnionTable nodes_of_links;

  struct State {
    RARENET_HD State(const MaskDestructionKernel& kernel, Scratch& scratch)
        : working_after(scratch.take<uint64_t>(kernel.model.shocks + 1)) {}

    Array<uint64_t> working_after;
  };

  template <class Machine, class Stream>
  RARENET_HD Scaled replicate(State state, Stream& stream) const {
    uint64_t waiting = first_bits(model.shocks);
    uint64_t working = first_bits(model.links);
    int drawn = 0;
    const auto draw_to = [&](int count) {
      while (drawn < count) {
        const uint64_t shock =
            Machine::select_bit(waiting, uniform_below(stream, model.shocks - drawn));
        waiting ^= shock;
        working &= ~links_of_shocks.of_member(lowest_bit(shock));
        state.working_after[++drawn] = working;
      }
    };
    const auto works_after = [&](int step) { return connected(state.working_after[step]); };
    return clock.by_critical_number[find_critical_number(model.shocks, draw_to, works_after)];
  }

 private:
  RARENET_HD bool connected(uint64_t working) const {
    const uint64_t terminals = first_bits(model.terminals);
    for (uint64_t reached = 1;;) {
      const uint64_t wider = reached | nodes_of_links(links_of_nodes(reached) & working);
      if ((wider & terminals) == terminals) return true;
      if (wider == reached) return false;
      reached = wider;
    }
  }
};

}  // namespace rarenet
