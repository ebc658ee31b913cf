// Runs the circuits with a replication in each lane, compiled once for each instruction set.
#include <algorithm>
#include <array>

#include "host/base/targets.hpp"
#include "host/engine/cpu/thread_kernels.hpp"
#include "kernels/thread/circuit.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/engine/cpu/lane_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rarenet::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A tail seldom needs more terms than this.
constexpr int kTermsAtOnce = 8;

/// For times that are the streams' words.
struct WordLanes {
  static constexpr int kWidth = kTermsAtOnce;
  static constexpr int kLanes = CircuitKernel<uint32_t>::kLanesOnCpu;
  static_assert(kLanes == kCpuLanes);

  static void fill_rows(const StreamKey& first, Array<uint32_t> rows, int count) {
    fill_lanes(first, rows.data, count);
  }

  /// A pick is a place among the shocks that still wait. Putting the picked shocks back, from the
  /// last to the first, turns it into a place among all.
  static void pick_in_turn(Array<uint32_t> words, Array<uint32_t> times, int count) {
    alignas(64) int8_t places[CircuitView::kMostDestroyed][kLanes];
    for (int step = 0; step < count; ++step) {
#pragma omp simd
      for (int lane = 0; lane < kLanes; ++lane) {
        // The high word of word * left, by halves, since vectors have no such product.
        const uint32_t word = words.row(step)[lane], left = count - step;
        const uint32_t place = ((word >> 16) * left + ((word & 0xFFFF) * left >> 16)) >> 16;
        places[step][lane] = static_cast<int8_t>(place);
      }
    }
    const hn::CappedTag<int8_t, kLanes> tag;
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(tag)) {
      for (int step = count - 2; step >= 0; --step) {
        const auto before = hn::Sub(hn::Load(tag, places[step] + lane), hn::Set(tag, 1));
#pragma GCC unroll 4
        for (int later = step + 1; later < count; ++later) {
          const auto place = hn::Load(tag, places[later] + lane);
          const auto moves_up = hn::VecFromMask(tag, hn::Gt(place, before));  // As -1.
          hn::Store(hn::Sub(place, moves_up), tag, places[later] + lane);
        }
      }
    }
    for (int step = 0; step < count; ++step) {
      for (int lane = 0; lane < kLanes; ++lane) times.row(places[step][lane])[lane] = count - step;
    }
  }
};

/// For times of 16 bits, in the same order as the words that they stand for.
struct ShortLanes {
  static constexpr int kWidth = kTermsAtOnce;
  static constexpr int kLanes = CircuitKernel<uint16_t>::kLanesOnCpu;

  static void fill_short_rows(const StreamKey& first, Array<uint16_t> rows, int count) {
    if (count <= kMostCompared) {
      fill_few(first, rows, count);
    } else {
      fill_many(first, rows, count);
    }
  }

 private:
  /// Up to here, to compare every pair in all lanes is the quicker way to find ties.
  static constexpr int kMostCompared = 128;
  static constexpr int kRoom = 2048;
  static_assert(CircuitView::kMostShocks < kRoom && kRoom % kWordsPerRefill == 0);
  /// Leaves two spare times for each shock.
  static constexpr uint32_t kBuckets = 65536 - 2 * kRoom;

  /// One stream's times. Each starts as its word's bucket. A word that finds its bucket taken
  /// gets a time of its own, by moving those that are not below it up, and those above it again.
  static void shorten(const StreamKey& key, int count, uint16_t* times) {
    alignas(64) uint32_t words[kRoom], spread[kRoom];
    const int padded = static_cast<int>(divide_up(count, kWordsPerRefill)) * kWordsPerRefill;
    fill_words(key, 0, words, padded);
#pragma omp simd
    for (int i = 0; i < padded; ++i) spread[i] = (words[i] >> 16) * kBuckets >> 16;
    alignas(64) uint64_t taken[kBuckets / 64] = {};
    uint32_t crowded[kRoom];
    int crowd = 0;
    for (int i = 0; i < count; ++i) {
      const uint64_t before = taken[spread[i] / 64];
      const uint64_t after = taken[spread[i] / 64] = before | bit_at(spread[i] % 64);
      if (after == before) [[unlikely]]
        crowded[crowd++] = words[i];
    }
    for (int c = 0; c < crowd; ++c) {
      const uint32_t word = crowded[c];
#pragma omp simd
      for (int i = 0; i < padded; ++i)
        spread[i] +=
            static_cast<uint32_t>(words[i] >= word) + static_cast<uint32_t>(words[i] > word);
    }
#pragma omp simd
    for (int i = 0; i < padded; ++i) times[i] = static_cast<uint16_t>(spread[i]);
  }

  static void fill_many(const StreamKey& first, Array<uint16_t> rows, int count) {
    constexpr int kTogether = 4;
    for (int lane = 0; lane < kLanes; lane += kTogether) {
      alignas(64) uint16_t times[kTogether][kRoom], mixed[kRoom][kTogether];
      for (int k = 0; k < kTogether; ++k)
        shorten(first.at(first.replication + lane + k), count, times[k]);
      for (int i = 0; i < count; ++i) {
        for (int k = 0; k < kTogether; ++k) mixed[i][k] = times[k][i];
      }
      for (int i = 0; i < count; ++i) memcpy(rows.row(i) + lane, mixed[i], sizeof mixed[i]);
    }
  }

  /// The words' high halves, but in the few lanes where two of those are equal.
  static void fill_few(const StreamKey& first, Array<uint16_t> rows, int count) {
    for (int part = 0; part < kLanes; part += kCpuLanes) {
      alignas(64) uint32_t words[kMostCompared][kCpuLanes];
      fill_lanes(first.at(first.replication + part), words[0], count);
      for (int i = 0; i < count; ++i) {
#pragma omp simd
        for (int lane = 0; lane < kCpuLanes; ++lane)
          rows.row(i)[part + lane] = static_cast<uint16_t>(words[i][lane] >> 16);
      }
    }
    const std::array<uint16_t, kLanes> tied = find_ties(rows, count);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (tied[lane] == 0) continue;
      alignas(64) uint16_t times[kMostCompared];
      shorten(first.at(first.replication + lane), count, times);
      for (int i = 0; i < count; ++i) rows.row(i)[lane] = times[i];
    }
  }

  static std::array<uint16_t, kLanes> find_ties(Array<uint16_t> rows, int count) {
    const hn::CappedTag<uint16_t, kLanes> tag;
    std::array<uint16_t, kLanes> tied;
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(tag)) {
      const auto row = [&](int index) { return hn::Load(tag, rows.row(index) + lane); };
      auto found = hn::Eq(hn::Zero(tag), hn::Set(tag, 1));
      // Two rows at a time. With an odd count, the first has none before it and needs no turn.
      for (int i = count - 1; i > 0; i -= 2) {
        const auto upper = row(i), lower = row(i - 1);
        found = hn::Or(found, hn::Eq(upper, lower));
        for (int j = 0; j < i - 1; ++j)
          found = hn::Or(found, hn::Or(hn::Eq(upper, row(j)), hn::Eq(lower, row(j))));
      }
      hn::StoreU(hn::VecFromMask(tag, found), tag, tied.data() + lane);
    }
    return tied;
  }
};

template <class Machine, class Kernel>
Tally replicate_in_lanes(const Kernel kernel, const StreamKey key, ReplicationRange range,
                         void* memory, Scaled* each) {
  Scratch scratch(memory, 0, Machine::kLanes);
  const typename Kernel::State state(kernel, scratch);
  Tally tally;
  std::array<Scaled, Machine::kLanes> values;
  for (uint64_t done = 0; done < range.count; done += Machine::kLanes) {
    kernel.template replicate_lanes<Machine>(state, key.at(range.first + done), values.data());
    const uint64_t wanted = std::min<uint64_t>(Machine::kLanes, range.count - done);
    for (uint64_t i = 0; i < wanted; ++i) tally.add(values[i]);
    if (each != nullptr) std::copy_n(values.begin(), wanted, each + done);
  }
  return tally;
}

// Flattening is what compiles the shared kernel source with this target's instructions.
HWY_FLATTEN Tally replicate_words(const CircuitKernel<uint32_t>& kernel, const StreamKey& key,
                                  ReplicationRange range, void* scratch, Scaled* each) {
  return replicate_in_lanes<WordLanes>(kernel, key, range, scratch, each);
}

HWY_FLATTEN Tally replicate_shorts(const CircuitKernel<uint16_t>& kernel, const StreamKey& key,
                                   ReplicationRange range, void* scratch, Scaled* each) {
  return replicate_in_lanes<ShortLanes>(kernel, key, range, scratch, each);
}

}  // namespace rarenet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarenet {

HWY_EXPORT(replicate_words);
HWY_EXPORT(replicate_shorts);

template <>
Tally replicate_on_cpu(const CircuitKernel<uint32_t>& kernel, const StreamKey& key,
                       ReplicationRange range, void* scratch, Scaled* each) {
  return HWY_DYNAMIC_DISPATCH(replicate_words)(kernel, key, range, scratch, each);
}

template <>
Tally replicate_on_cpu(const CircuitKernel<uint16_t>& kernel, const StreamKey& key,
                       ReplicationRange range, void* scratch, Scaled* each) {
  return HWY_DYNAMIC_DISPATCH(replicate_shorts)(kernel, key, range, scratch, each);
}

}  // namespace rarenet
#endif
