// What lets one source compile for the host and for the device.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

#ifdef __CUDACC__
#define RARENET_HD __host__ __device__ __forceinline__
#define RARENET_DEVICE __device__ __forceinline__
#else
#define RARENET_HD inline
#endif

namespace rarenet {

inline constexpr int kWarpSize = 32;
inline constexpr int kMostBlockThreads = 128;

using NodeId = int;
using LinkId = int;
using ShockId = int;

template <class To, class From>
RARENET_HD To bits_as(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}

/// For a replication that can take long: on a machine that can, it throws if the run is cancelled.
template <class Machine>
RARENET_HD void check_cancelled() {
  if constexpr (requires { Machine::check_cancelled(); }) Machine::check_cancelled();
}

template <class T>
RARENET_HD T smaller(T a, T b) {
  return b < a ? b : a;
}

template <class T>
RARENET_HD T larger(T a, T b) {
  return a < b ? b : a;
}

template <class T>
RARENET_HD T size_of(T a) {
  return a < 0 ? -a : a;
}

RARENET_HD int count_bits(uint32_t mask) {
#ifdef __CUDA_ARCH__
  return __popc(mask);
#else
  return __builtin_popcount(mask);
#endif
}

RARENET_HD int count_bits(uint64_t mask) {
#ifdef __CUDA_ARCH__
  return __popcll(mask);
#else
  return __builtin_popcountll(mask);
#endif
}

/// Index of the lowest set bit of a mask that is not empty.
RARENET_HD int lowest_bit(uint64_t mask) {
#ifdef __CUDA_ARCH__
  return __ffsll(static_cast<long long>(mask)) - 1;
#else
  return __builtin_ctzll(mask);
#endif
}

RARENET_HD uint64_t bit_at(int index) { return uint64_t{1} << index; }

/// A mask of the lowest `count` bits, for 1 <= count <= 64.
RARENET_HD uint64_t first_bits(int count) { return ~uint64_t{0} >> (64 - count); }

/// The set bit that has `rank` set bits below it, found by halving, without branches.
RARENET_HD uint64_t select_bit_by_halving(uint64_t mask, int rank) {
  const int low_count = count_bits(static_cast<uint32_t>(mask));
  int index = rank >= low_count ? 32 : 0;
  rank -= rank >= low_count ? low_count : 0;
  auto word = static_cast<uint32_t>(mask >> index);
  for (int width = 16; width > 0; width /= 2) {
    const int below = count_bits(word & ((1U << width) - 1));
    const int skip = rank >= below ? width : 0;
    rank -= rank >= below ? below : 0;
    word >>= skip;
    index += skip;
  }
  return bit_at(index);
}

}  // namespace rarenet
