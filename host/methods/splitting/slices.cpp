#include "host/methods/splitting/slices.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "host/base/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/methods/splitting/slices.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rarenet::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<uint64_t> kTag;
constexpr int kStep = hn::MaxLanes(kTag);

HWY_INLINE void run_gates(const BitGate* gate, const BitGate* end, Slice* slots) {
#pragma GCC unroll 2
  for (; gate != end; ++gate) {
    const uint64_t *already = slots[gate->already].words, *a = slots[gate->a].words,
                   *b = slots[gate->b].words;
    uint64_t* const to = slots[gate->to].words;
    for (int w = 0; w < Slice::kWords; w += kStep) {
      hn::Store(
          hn::OrAnd(hn::Load(kTag, already + w), hn::Load(kTag, a + w), hn::Load(kTag, b + w)),
          kTag, to + w);
    }
  }
}

Slice find_down_for_target(const GateList& test, Slice* slots) {
  run_gates(test.gates.data(), test.gates.data() + test.gates.size(), slots);
  Slice down = slots[test.answers[0].works];
  for (uint64_t& word : down.words) word = ~word;
  return down;
}

void sweep_for_target(const GateList& sweep, const Slice* drawn, Slice* slots) {
  const BitGate* const gates = sweep.gates.data();
  for (int done = 0; const GateList::Answer answer : sweep.answers) {
    run_gates(gates + std::exchange(done, answer.end), gates + answer.end, slots);
    for (int w = 0; w < Slice::kWords; w += kStep) {
      hn::Store(hn::Not(hn::Or(hn::Load(kTag, drawn[answer.without].words + w),
                               hn::Load(kTag, slots[answer.works].words + w))),
                kTag, slots[answer.without].words + w);
    }
  }
}

/// From the last binary place to the first, a fair bit halves the probability, and adds a half if
/// the place is 1.
void leading_places_for_target(const BitLaw& law, BulkRandom& random, std::span<Slice> slices) {
  for (Slice& slice : slices) {
    const uint32_t* const fair = random.words(law.places * 2 * Slice::kWords);
    for (int w = 0; w < Slice::kWords; w += kStep) {
      auto bits = hn::Zero(kTag);
      for (int place = 0; place < law.places; ++place) {
        auto coin = hn::Zero(kTag);
        std::memcpy(&coin.raw, fair + 2 * (place * Slice::kWords + w), sizeof coin.raw);
        bits = (law.leading >> place & 1) != 0 ? hn::Or(bits, coin) : hn::And(bits, coin);
      }
      hn::Store(bits, kTag, slice.words + w);
    }
  }
}

/// Closes the gaps between the chosen bits of each word. A bit moves down by the number of gaps
/// below it, one binary place of that number at a time. The processor's own instruction for this
/// takes a hundred cycles on some.
class Packer {
 public:
  explicit Packer(const Slice& chosen) : chosen_(chosen) {
    for (int w = 0; w < Slice::kWords; ++w) {
      int rank = 0;
      for (uint64_t rest = chosen.words[w]; rest != 0; rest &= rest - 1) {
        int place = lowest_bit(rest);
        const int gaps = place - rank++;
        for (int step = 0; step < kSteps; ++step) {
          movers_[step].words[w] |= uint64_t{(gaps >> step & 1) != 0} << place;
          place -= gaps & 1 << step;
        }
      }
    }
  }

  HWY_INLINE void pack(const Slice& from, Slice& to) const {
    for (int w = 0; w < Slice::kWords; w += kStep) {
      auto bits = hn::And(hn::Load(kTag, from.words + w), hn::Load(kTag, chosen_.words + w));
#pragma GCC unroll 6
      for (int step = 0; step < kSteps; ++step) {
        const auto moving = hn::And(bits, hn::Load(kTag, movers_[step].words + w));
        bits = hn::Or(hn::Xor(bits, moving), hn::ShiftRightSame(moving, 1 << step));
      }
      hn::Store(bits, kTag, to.words + w);
    }
  }

 private:
  static constexpr int kSteps = 6;

  Slice chosen_;
  Slice movers_[kSteps]{};
};

HWY_FLATTEN void append_for_target(const Slice* from, int rows, const Slice& chosen, int first,
                                   Slice* to, Slice* overflow) {
  constexpr int kRowsInCache = 32;
  const Packer packer(chosen);
  Slice packed[kRowsInCache];
  for (int start = 0; start < rows; start += kRowsInCache) {
    const int count = std::min(rows - start, kRowsInCache);
    for (int row = 0; row < count; ++row) packer.pack(from[start + row], packed[row]);
    for (int w = 0, place = first; w < Slice::kWords; place += count_bits(chosen.words[w++])) {
      if (chosen.words[w] == 0) continue;
      const int shift = place % 64, low = place / 64, high = low + 1;
      Slice* const low_rows = (low < Slice::kWords ? to : overflow) + start;
      Slice* const high_rows = (high < Slice::kWords ? to : overflow) + start;
      for (int row = 0; row < count; ++row) {
        const uint64_t bits = packed[row].words[w];
        uint64_t& word = low_rows[row].words[low % Slice::kWords];
        word = (word & (bit_at(shift) - 1)) | bits << shift;
        high_rows[row].words[high % Slice::kWords] = bits >> 1 >> (63 - shift);
      }
    }
  }
}

}  // namespace rarenet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarenet {

HWY_EXPORT(find_down_for_target);
HWY_EXPORT(sweep_for_target);
HWY_EXPORT(leading_places_for_target);
HWY_EXPORT(append_for_target);

Slice Slice::of_first(int chains) {
  Slice slice{};
  for (int w = 0; 64 * w < chains; ++w) slice.words[w] = first_bits(std::min(chains - 64 * w, 64));
  return slice;
}

BitLaw::BitLaw(uint32_t threshold) {
  constexpr double kPlaceWork = 0.03, kJumpWork = 4;
  constexpr int kMostPlaces = 8;
  for (int tried = 0; tried <= kMostPlaces; ++tried) {
    const uint64_t head = uint64_t{threshold} >> (32 - tried);
    const auto covered = static_cast<double>(head << (32 - tried));
    const double rest = (threshold - covered) / (0x1p32 - covered);
    const double hazard = -std::log1p(-rest);
    const auto cost = static_cast<float>(kPlaceWork * tried + kJumpWork * rest);
    if (tried > 0 && cost >= work) continue;
    places = tried;
    leading = static_cast<uint32_t>(head);
    mean_gap = rest == 0 ? 0 : static_cast<float>(1 / hazard);
    work = cost;
  }
}

void draw_bits(const BitLaw& law, BulkRandom& random, std::span<Slice> slices) {
  if (law.places == 0) {
    std::ranges::fill(slices, Slice{});
  } else {
    HWY_DYNAMIC_DISPATCH(leading_places_for_target)(law, random, slices);
  }
  if (law.mean_gap == 0) return;
  const uint64_t bits = slices.size() * Slice::kChains;
  for (uint64_t bit = 0;; ++bit) {
    bit += static_cast<int64_t>(random.next_exponential() * law.mean_gap);
    if (bit >= bits) return;
    slices[bit / Slice::kChains].words[bit / 64 % Slice::kWords] |=
        bit_at(static_cast<int>(bit % 64));
  }
}

Slice find_down(const GateList& test, Slice* slots) {
  return HWY_DYNAMIC_DISPATCH(find_down_for_target)(test, slots);
}

void sweep_abreast(const GateList& sweep, const Slice* drawn, Slice* slots) {
  HWY_DYNAMIC_DISPATCH(sweep_for_target)(sweep, drawn, slots);
}

void append_chains(const Slice* from, int rows, const Slice& chosen, int first, Slice* to,
                   Slice* overflow) {
  HWY_DYNAMIC_DISPATCH(append_for_target)(from, rows, chosen, first, to, overflow);
}

}  // namespace rarenet
#endif
