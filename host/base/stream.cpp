#include "host/base/stream.hpp"

#include "host/base/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/base/stream.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rarenet::HWY_NAMESPACE {

constexpr uint32_t kMultiplier0 = 0xD2511F53;
constexpr uint32_t kMultiplier1 = 0xCD9E8D57;
constexpr uint32_t kKeyStep0 = 0x9E3779B9;
constexpr uint32_t kKeyStep1 = 0xBB67AE85;

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2

namespace hn = hwy::HWY_NAMESPACE;

/// One block in each 64-bit lane. Only the low halves count, so a product needs no shuffle. There
/// are two vectors of blocks, whose multiplications hide each other's latency.
struct Blocks {
  static constexpr hn::ScalableTag<uint64_t> kWide{};
  static constexpr hn::ScalableTag<uint32_t> kNarrow{};
  static constexpr int kPerVector = hn::MaxLanes(kWide);
  static constexpr int kCount = 2 * kPerVector;

  using Vector = hn::Vec<hn::ScalableTag<uint64_t>>;

  /// Worked out once for many blocks, and then read from memory, which is otherwise idle.
  struct Keys {
    Vector of_round[10][2];

    HWY_INLINE explicit Keys(uint64_t seed) {
      auto key0 = hn::Set(kWide, seed);
      auto key1 = hn::ShiftRight<32>(key0);
#pragma GCC unroll 1
      for (auto& pair : of_round) {
        pair[0] = key0;
        pair[1] = key1;
        key0 = hn::Add(key0, hn::Set(kWide, kKeyStep0));
        key1 = hn::Add(key1, hn::Set(kWide, kKeyStep1));
      }
    }
  };

  Vector word[2][4];

  HWY_INLINE static Vector mix(Vector product, Vector earlier, Vector key) {
#if HWY_TARGET == HWY_AVX3
    return hn::Xor3(hn::ShiftRight<32>(product), earlier, key);
#else
    Vector keyed = hn::Xor(earlier, key);
    asm("" : "+x"(keyed.raw));  // Or g++ adds the key last, where the next round waits for it.
    return hn::Xor(hn::ShiftRight<32>(product), keyed);
#endif
  }

  /// Successive blocks of one stream, or one block of successive streams.
  HWY_INLINE Blocks(const Keys& keys, uint64_t replication, uint64_t block, bool across_streams) {
    for (int v = 0; v < 2; ++v) {
      const auto step = hn::Iota(kWide, static_cast<uint64_t>(v) * kPerVector);
      word[v][0] = hn::Add(hn::Set(kWide, block), across_streams ? hn::Zero(kWide) : step);
      word[v][2] = hn::Add(hn::Set(kWide, replication), across_streams ? step : hn::Zero(kWide));
      word[v][1] = hn::ShiftRight<32>(word[v][0]);
      word[v][3] = hn::ShiftRight<32>(word[v][2]);
    }
#pragma GCC unroll 10
    for (const auto& key : keys.of_round) {
      for (auto& c : word) {
        const auto product0 =
            hn::MulEven(hn::BitCast(kNarrow, c[0]), hn::Set(kNarrow, kMultiplier0));
        const auto product1 =
            hn::MulEven(hn::BitCast(kNarrow, c[2]), hn::Set(kNarrow, kMultiplier1));
        c[0] = mix(product1, c[1], key[0]);
        c[2] = mix(product0, c[3], key[1]);
        c[1] = product1;
        c[3] = product0;
      }
    }
  }

  HWY_INLINE void store_in_sequence(uint32_t* words) const {
    const auto low = hn::Set(kWide, 0xFFFFFFFFU);
    for (const auto& c : word) {
      hn::StoreInterleaved2(hn::OrAnd(hn::ShiftLeft<32>(c[1]), c[0], low),
                            hn::OrAnd(hn::ShiftLeft<32>(c[3]), c[2], low), kWide,
                            reinterpret_cast<uint64_t*>(words));
      words += ptrdiff_t{4} * kPerVector;
    }
  }

  HWY_INLINE void store_word_of_each(int index, uint32_t* row) const {
    hn::StoreU(hn::ConcatEven(kNarrow, hn::BitCast(kNarrow, word[1][index]),
                              hn::BitCast(kNarrow, word[0][index])),
               kNarrow, row);
  }
};

#else

struct Blocks {
  static constexpr int kCount = 1;

  using Keys = uint64_t;

  std::array<uint32_t, 4> word;

  static uint32_t low(uint64_t x) { return static_cast<uint32_t>(x); }

  HWY_INLINE Blocks(Keys seed, uint64_t replication, uint64_t block, bool /*across_streams*/)
      : word{low(block), low(block >> 32), low(replication), low(replication >> 32)} {
    for (uint32_t round = 0; round < 10; ++round) {
      const uint64_t product0 = uint64_t{kMultiplier0} * word[0];
      const uint64_t product1 = uint64_t{kMultiplier1} * word[2];
      word = {low(product1 >> 32) ^ word[1] ^ (low(seed) + round * kKeyStep0), low(product1),
              low(product0 >> 32) ^ word[3] ^ (low(seed >> 32) + round * kKeyStep1), low(product0)};
    }
  }

  HWY_INLINE void store_in_sequence(uint32_t* words) const {
    memcpy(words, word.data(), sizeof word);
  }
  HWY_INLINE void store_word_of_each(int index, uint32_t* row) const { *row = word[index]; }
};

#endif

inline uint64_t first_block(const StreamKey& key) {
  return static_cast<uint64_t>(key.purpose) << 32;
}

void words_for_target(const StreamKey& key, uint64_t block, uint32_t* words, int count) {
  const Blocks::Keys keys(key.seed);
  const uint64_t replication = key.replication, start = first_block(key) + block;
  for (int done = 0; done < count; done += 4 * Blocks::kCount)
    Blocks(keys, replication, start + done / 4, false).store_in_sequence(words + done);
}

// With the streams in the outer loop, their part of the first two rounds is done once.
void lanes_for_target(const StreamKey& first, uint32_t* rows, int count) {
  const Blocks::Keys keys(first.seed);
  const uint64_t replication = first.replication, start = first_block(first);
  for (int lane = 0; lane < kCpuLanes; lane += Blocks::kCount) {
    for (ptrdiff_t row = 0; row < count; row += 4) {
      asm volatile("");  // Or g++ gives the stores separate loops, and makes each block again.
      const Blocks blocks(keys, replication + lane, start + row / 4, true);
#pragma GCC unroll 4
      for (int word = 0; word < 4; ++word)
        blocks.store_word_of_each(word, rows + (row + word) * kCpuLanes + lane);
    }
  }
}

HWY_FLATTEN void exponentials_for_target(const uint32_t* words, float* values, int count) {
#pragma omp simd
  for (int i = 0; i < count; ++i) values[i] = exponential(words[i]);
}

HWY_FLATTEN void normals_for_target(const uint32_t* words, float* values, int count) {
#pragma omp simd
  for (int i = 0; i < count; ++i) values[i] = normal(words[i], words[count + i]);
}

#if HWY_TARGET == HWY_AVX2
/// By a mask of eight lanes: those that it keeps.
constexpr auto kKeptLanes = [] {
  std::array<std::array<uint8_t, 8>, 256> table{};
  for (size_t mask = 0; mask < table.size(); ++mask) {
    for (uint8_t lane = 0, kept = 0; lane < 8; ++lane) {
      if ((mask >> lane & 1) != 0) table[mask][kept++] = lane;
    }
  }
  return table;
}();
#endif

int* keep_for_target(const uint32_t* words, uint32_t threshold, const int* items, int count,
                     int* out) {
  int done = 0;
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  const hn::ScalableTag<uint32_t> tag;
  for (constexpr int kLanes = hn::MaxLanes(tag); done + kLanes <= count; done += kLanes) {
    const auto keep = hn::Lt(hn::LoadU(tag, words + done), hn::Set(tag, threshold));
    const auto all = hn::LoadU(tag, reinterpret_cast<const uint32_t*>(items + done));
#if HWY_TARGET == HWY_AVX3
    hn::StoreU(hn::Compress(all, keep), tag, reinterpret_cast<uint32_t*>(out));
#else
    // Highway 1.0's Compress copies its table of 256 orders to the stack at each call.
    uint8_t bits = 0;
    hn::StoreMaskBits(tag, keep, &bits);
    const auto order = hn::PromoteTo(
        tag, hn::LoadU(hn::Rebind<uint8_t, decltype(tag)>(), kKeptLanes[bits].data()));
    hn::StoreU(hn::TableLookupLanes(all, hn::IndicesFromVec(tag, order)), tag,
               reinterpret_cast<uint32_t*>(out));
#endif
    out += hn::CountTrue(tag, keep);
  }
#endif
  for (; done < count; ++done) {
    *out = items[done];
    out += static_cast<int>(words[done] < threshold);
  }
  return out;
}

const char* name_of_target() {
  return HWY_TARGET == HWY_AVX3 ? "AVX-512" : HWY_TARGET == HWY_AVX2 ? "AVX2" : "baseline";
}

}  // namespace rarenet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarenet {

HWY_EXPORT(words_for_target);
HWY_EXPORT(lanes_for_target);
HWY_EXPORT(exponentials_for_target);
HWY_EXPORT(normals_for_target);
HWY_EXPORT(keep_for_target);
HWY_EXPORT(name_of_target);

void fill_words(const StreamKey& key, uint64_t block, uint32_t* words, int count) {
  HWY_DYNAMIC_DISPATCH(words_for_target)(key, block, words, count);
}

void fill_lanes(const StreamKey& first, uint32_t* rows, int count) {
  HWY_DYNAMIC_DISPATCH(lanes_for_target)(first, rows, count);
}

void fill_exponentials(const uint32_t* words, float* values, int count) {
  HWY_DYNAMIC_DISPATCH(exponentials_for_target)(words, values, count);
}

void fill_normals(const uint32_t* words, float* values, int count) {
  HWY_DYNAMIC_DISPATCH(normals_for_target)(words, values, count);
}

int* keep_below(const uint32_t* words, uint32_t threshold, const int* items, int count, int* out) {
  return HWY_DYNAMIC_DISPATCH(keep_for_target)(words, threshold, items, count, out);
}

std::string instruction_set() { return HWY_DYNAMIC_DISPATCH(name_of_target)(); }

}  // namespace rarenet
#endif
