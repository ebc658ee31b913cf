// Vector operations on chains that run abreast, with a bit for each chain.
#pragma once

#include <span>

#include "host/criteria/gates.hpp"
#include "host/methods/splitting/bulk_random.hpp"

namespace rarenet {

/// One fact, such as that a shock is absent, about each of kChains chains.
struct alignas(64) Slice {
  static constexpr int kWords = 8;
  static constexpr int kChains = 64 * kWords;

  uint64_t words[kWords];

  /// True of the first `chains` chains.
  static Slice of_first(int chains);
};

/// How to draw bits that are set with probability threshold / 2^32. Each of the first binary places
/// of that takes a random bit for every chain, and geometric jumps add what is left.
struct BitLaw {
  explicit BitLaw(uint32_t threshold);

  int places = 0;
  uint32_t leading = 0;  ///< The value of those places.
  float mean_gap = 0;    ///< Between jumps, or 0 if nothing is left.
  float work = 0;        ///< For a bit, in rough nanoseconds.
};

void draw_bits(const BitLaw& law, BulkRandom& random, std::span<Slice> slices);

/// The chains that are down. The slots start as GateList says.
Slice find_down(const GateList& test, Slice* slots);

/// A Gibbs sweep: shock j is present if it is in drawn[j], or if the network would be up without
/// it.
void sweep_abreast(const GateList& sweep, const Slice* drawn, Slice* slots);

/// Copies the `chosen` chains of `rows` slices to the places from `first` on, which is below
/// kChains. Those that do not fit in `to` start `overflow`.
void append_chains(const Slice* from, int rows, const Slice& chosen, int first, Slice* to,
                   Slice* overflow);

}  // namespace rarenet
