// Sets and sums that the 32 lanes of a warp share. All lanes call each function together.
#pragma once

#include "kernels/cuda/device_machine.cuh"

namespace rarenet {

inline constexpr uint32_t kAllLanes = 0xFFFFFFFF;

RARENET_DEVICE uint32_t bit_of(int member) { return 1U << (member & 31); }
RARENET_DEVICE int first_bit(uint32_t set) { return __ffs(static_cast<int>(set)) - 1; }
RARENET_DEVICE bool contains(const uint32_t* set, int member) {
  return (set[member >> 5] & bit_of(member)) != 0;
}
RARENET_DEVICE void insert(uint32_t* set, int member) {
  atomicOr(&set[member >> 5], bit_of(member));
}

/// Shares the indices below `count` among the lanes, between two barriers.
template <class Body>
RARENET_DEVICE void warp_for(int count, Body body) {
  __syncwarp();
#pragma unroll 1
  for (int index = lane_index(); index < count; index += kWarpSize) body(index);
  __syncwarp();
}

RARENET_DEVICE void warp_copy(uint32_t* to, const uint32_t* from, int words) {
  warp_for(words, [&](int word) { to[word] = from[word]; });
}

RARENET_DEVICE void warp_clear(uint32_t* set, int words) {
  warp_for(words, [&](int word) { set[word] = 0; });
}

/// Every lane gets the same bits.
template <class T>
RARENET_DEVICE T warp_sum(T value) {
  for (int distance = kWarpSize / 2; distance > 0; distance /= 2)
    value += __shfl_xor_sync(kAllLanes, value, distance);
  return value;
}

/// The sum over this lane and those before it.
RARENET_DEVICE int sum_so_far(int value) {
  for (int distance = 1; distance < kWarpSize; distance *= 2) {
    const int before = __shfl_up_sync(kAllLanes, value, distance);
    value += lane_index() >= distance ? before : 0;
  }
  return value;
}

}  // namespace rarenet
