// A Gibbs chain on a small model whose ways to work are all known. Each lane looks after 32 of
// them, so a vote tells whether the network is down. Every lane holds the whole chain, as one word.
#pragma once

#include "kernels/warp/lanes.cuh"
#include "kernels/warp/splitting_view.hpp"

namespace rarenet {

class TableChain {
 public:
  RARENET_DEVICE TableChain(const SplittingView& view, int level, uint32_t* scratch)
      : level_(level),
        top_row_(view.ways + 63 * kWarpSize + lane_index()),
        spare_bits_(view.ways[view.model.shocks * kWarpSize + lane_index()]),
        rows_(scratch + lane_index()) {
    // Lane l draws for shocks l and l + 32.
    for (int half = 0; half < 2; ++half) {
      const ShockId shock = half * kWarpSize + lane_index();
      if (shock >= view.model.shocks) continue;
      const LevelRule rule = view.rule(level, shock);
      odds_[half] = {rule.present, __umulhi(rule.present, rule.kept),
                     __umulhi(~rule.present, rule.kept)};
    }
  }

  RARENET_DEVICE void load(const uint32_t* body) {
    shocks_ = uint64_t{body[1]} << 32 | body[0];
    is_minimal_ = body[2] != 0;
    has_words_ = false;
  }

  /// A sweep in the order of the shocks. Each is drawn afresh, unless the network would come up.
  RARENET_DEVICE void move(DeviceStream& stream) {
    words_ = has_words_ ? uint4{words_.z, words_.w} : stream.next_block();
    has_words_ = !has_words_ && level_ > 0;
    kept_ = gather(odds_[0].keeps(words_.x), odds_[1].keeps(words_.y));
    if (level_ == 0) return;
    uint64_t drawn = gather(words_.x < odds_[0].drawn, words_.y < odds_[1].drawn);
    // At deep levels, most sweeps draw nothing and find a chain with nothing to spare.
    if (is_minimal_ && drawn == 0) return;
    is_minimal_ = drawn == 0;
    uint64_t old = shocks_;
    shocks_ = drawn;
    uint32_t spoilt = spare_bits_;  // By the shocks that the sweep has passed.
    while (old != 0) {
      look_ahead(old);
#pragma unroll 1
      for (int row = 0; row < SplittingView::kTableRows && old != 0; ++row) {
        const uint64_t so_far = old ^ (old - 1);
        spoilt |= spoilt_by_all(drawn & so_far);
        drawn &= ~so_far;
        if (!is_down(spoilt | rows_[row * kWarpSize])) {
          uint64_t needed = old & so_far;
          shocks_ |= needed;
          spoilt |= pop_last(needed);
        }
        old &= ~so_far;
      }
    }
  }

  /// Whether the network is still down once the chain is thinned. If so, writes the child's body.
  RARENET_DEVICE bool promote(DeviceStream& /*stream*/, uint32_t* body) const {
    const uint64_t child = shocks_ & kept_;
    if (child != shocks_ && (is_minimal_ || !is_down(spare_bits_ | spoilt_by_all(child))))
      return false;
    if (lane_index() > 0) return true;
    body[0] = static_cast<uint32_t>(child);
    body[1] = static_cast<uint32_t>(child >> 32);
    body[2] = is_minimal_ ? 1 : 0;
    return true;
  }

 private:
  /// One word settles both whether a shock is drawn and whether it would be kept.
  struct Odds {
    uint32_t drawn;
    uint32_t drawn_and_kept;
    uint32_t kept_otherwise;

    RARENET_DEVICE bool keeps(uint32_t word) const {
      return word < drawn ? word < drawn_and_kept : word - drawn < kept_otherwise;
    }
  };

  RARENET_DEVICE static uint64_t gather(bool low, bool high) {
    return uint64_t{__ballot_sync(kAllLanes, high)} << 32 | __ballot_sync(kAllLanes, low);
  }
  RARENET_DEVICE static bool is_down(uint32_t spoilt) {
    return __all_sync(kAllLanes, spoilt == ~0U) != 0;
  }

  /// Takes the last shock out of a set, and returns the ways that it spoils.
  RARENET_DEVICE uint32_t pop_last(uint64_t& shocks) const {
    const int from_top = __clzll(static_cast<long long>(shocks));
    shocks ^= bit_at(63) >> from_top;
    return top_row_[static_cast<ptrdiff_t>(from_top) * -kWarpSize];
  }

  RARENET_DEVICE uint32_t spoilt_by_all(uint64_t shocks) const {
    uint32_t spoilt = 0;
#pragma unroll 1
    while (shocks != 0) spoilt |= pop_last(shocks);
    return spoilt;
  }

  /// For each of the first few shocks, the ways that those after it spoil.
  RARENET_DEVICE void look_ahead(uint64_t shocks) const {
    uint32_t spoilt = 0;
#pragma unroll 1
    for (int row = count_bits(shocks) - 1; row >= 0; --row) {
      rows_[smaller(row, SplittingView::kTableRows - 1) * kWarpSize] = spoilt;
      spoilt |= pop_last(shocks);
    }
  }

  int level_;
  const uint32_t* top_row_;  // Where shock 63 would have its ways.
  uint32_t spare_bits_;
  uint32_t* rows_;  // Each lane reads only what it wrote.
  Odds odds_[2] = {};
  uint4 words_{};  // For two moves.
  bool has_words_ = false;
  bool is_minimal_ = false;  // Known to need every one of its shocks.
  uint64_t shocks_ = ~uint64_t{0};
  uint64_t kept_ = 0;
};

}  // namespace rarenet
