// Stream keys, and variates made from 32-bit words in the same way on every machine.
#pragma once

#include "kernels/core/portable.hpp"

namespace rarenet {

/// Streams of different purposes share no numbers, so a pilot is independent of the run it tunes.
enum class Purpose : uint8_t {
  kMain,
  kLevels,
  kTuning,
  kPaths,
  kInflation,
  kCheck,
  kImportance,
  kCycleTime,
  kExploration,
  kCutWorth
};

/// Names the Philox4x32-10 stream of cuRAND's curand_init(seed, replication, purpose * 2^34).
struct StreamKey {
  uint64_t seed = 1;
  Purpose purpose = Purpose::kMain;
  uint64_t replication = 0;

  RARENET_HD StreamKey at(uint64_t number) const { return {seed, purpose, number}; }
};

/// A stream can seek to the start of a segment of this many blocks, so that threads can share it.
inline constexpr uint32_t kBlocksPerSegment = 1 << 20;

/// Uniform on (0, 1), both ends excluded.
RARENET_HD double uniform(uint32_t word) { return (word + 0.5) * 0x1p-32; }

/// Uniform on (0, 1) with 52 random bits, for choices between very unequal probabilities.
template <class Stream>
RARENET_HD double fine_uniform(Stream& stream) {
  const uint64_t high = stream.next();
  const auto bits = static_cast<int64_t>(high << 20 | stream.next() >> 12);
  return (static_cast<double>(bits) + 0.5) * 0x1p-52;
}

/// Exactly uniform on 0 .. bound - 1: multiply, and reject the few words that would favour some.
template <class Stream>
RARENET_HD int uniform_below(Stream& stream, int bound) {
  const auto range = static_cast<uint32_t>(bound);
  for (;;) {
    const uint64_t product = uint64_t{stream.next()} * range;
    const auto low = static_cast<uint32_t>(product);
    if (low >= range || low >= (0U - range) % range) return static_cast<int>(product >> 32);
  }
}

/// The word below which a uniform word falls with probability p, to within 2^-32.
RARENET_HD uint32_t word_threshold(double p) {
  return static_cast<uint32_t>(smaller(p * 0x1p32 + 0.5, 0x1p32 - 1));
}

/// A positive exponential variate, good to 3e-7. It uses only IEEE single-precision operations,
/// so it vectorises, is fast on consumer GPUs, and has the same bits on every machine.
RARENET_HD float exponential(uint32_t word) {
  const float u = (static_cast<float>(static_cast<int32_t>(word >> 1)) + 0.5F) * 0x1p-31F;
  // u = 2^power * m with m in [sqrt(1/2), sqrt(2)), and ln m = 2 atanh((m - 1) / (m + 1)).
  const int32_t power = (bits_as<int32_t>(u) - 0x3F3504F3) >> 23;
  const auto m = bits_as<float>(bits_as<int32_t>(u) - power * (1 << 23));
  const float s = (m - 1) / (m + 1);
  const float t = s * s;
  const float ln_m = s * (2 + t * (2.0F / 3 + t * (2.0F / 5 + t * (2.0F / 7 + t * (2.0F / 9)))));
  return 0x1p-32F - (static_cast<float>(power) * 0.69314718F + ln_m);
}

/// A standard normal variate by Box and Muller's method, with the same bits on every machine.
RARENET_HD float normal(uint32_t radius_word, uint32_t angle_word) {
  // The sine of an angle that is uniform on (-pi / 2, pi / 2), by its Taylor series.
  const float x =
      (static_cast<float>(static_cast<int32_t>(angle_word)) + 0.5F) * (3.14159265F * 0x1p-32F);
  const float t = x * x;
  const float sine =
      x * (1 - t * (1.0F / 6 - t * (1.0F / 120 - t * (1.0F / 5040 - t * (1.0F / 362880 -
                                                                         t * (1.0F / 39916800))))));
  return sqrtf(2 * exponential(radius_word)) * sine;
}

}  // namespace rarenet
