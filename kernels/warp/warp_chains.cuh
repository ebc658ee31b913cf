// One splitting chain in one warp, as bit sets in its scratch. All lanes call each function
// together. As on the CPU, a cut shows that a chain is down, and a way to work that it is up, so
// few moves need the judge's search.
#pragma once

#include "kernels/warp/lanes.cuh"
#include "kernels/warp/splitting_view.hpp"

namespace rarenet {

/// What all kinds of chain share: their storage, and the test that the network is down.
template <class Judge>
class WarpChain {
 public:
  RARENET_DEVICE WarpChain(const SplittingView& view, int level, uint32_t* scratch)
      : view_(view),
        level_(level),
        cut_(scratch),
        state_(cut_ + view.set_words()),
        child_cut_(state_ + view.state_words()),
        present_(child_cut_ + view.set_words()),
        spare_state_(present_ + view.set_words()),
        judge_(view.model, spare_state_ + view.state_words()) {}

  /// From the part of a record that follows its header.
  RARENET_DEVICE void load(const uint32_t* body) const {
    warp_copy(cut_, body, view_.set_words() + view_.state_words());
  }

 protected:
  /// If so, and only then, the cut is renewed.
  RARENET_DEVICE bool is_down(int level, const uint32_t* present, uint32_t* cut) {
    if (view_.ways_help[level] != 0 && misses_a_way(present)) return false;
    if (!view_.has_all_ways) return judge_.is_down(present, cut);
    warp_copy(cut, present, view_.set_words());
    return true;
  }

  /// Whether all of `cut` is in `present_`.
  RARENET_DEVICE bool is_intact(const uint32_t* cut) const {
    uint32_t missing = 0;
    warp_for(view_.set_words(), [&](int word) { missing |= cut[word] & ~present_[word]; });
    return __all_sync(kAllLanes, missing == 0) != 0;
  }

  /// Whether the network is down, one level on, with the shocks in `present_`. If so, writes the
  /// body of the child's record. The chain itself is unchanged, for the next child starts from it.
  RARENET_DEVICE bool promote_present(const uint32_t* state, uint32_t* body) {
    const bool keeps_cut = level_ > 0 && is_intact(cut_);
    if (!keeps_cut && !is_down(level_ + 1, present_, child_cut_)) return false;
    warp_copy(body, keeps_cut ? cut_ : child_cut_, view_.set_words());
    warp_copy(body + view_.set_words(), state, view_.state_words());
    return true;
  }

  const SplittingView& view_;
  int level_;
  uint32_t* cut_;
  uint32_t* state_;
  uint32_t* child_cut_;
  uint32_t* present_;
  uint32_t* spare_state_;

 private:
  /// Each lane tries 32 of the ways.
  RARENET_DEVICE bool misses_a_way(const uint32_t* present) const {
    const uint32_t* const ways = view_.ways + lane_index();
    uint32_t spoilt = ways[view_.model.shocks * kWarpSize];
    __syncwarp();
    for (int first = 0; first < view_.set_words(); first += kWarpSize) {
      const int own = first + lane_index();
      for (uint32_t words = __ballot_sync(kAllLanes, own < view_.set_words() && present[own] != 0);
           words != 0; words &= words - 1) {
        const int word = first + first_bit(words);
#pragma unroll 1
        for (uint32_t shocks = present[word]; shocks != 0; shocks &= shocks - 1)
          spoilt |= ways[(word * kWarpSize + first_bit(shocks)) * kWarpSize];
      }
    }
    return __any_sync(kAllLanes, spoilt != ~0U) != 0;
  }

  Judge judge_;
};

template <class Judge>
class GibbsChain : public WarpChain<Judge> {
 public:
  using WarpChain<Judge>::WarpChain;

  /// A sweep in the order of the shocks. Each is drawn afresh, unless the network would come up.
  /// Only taking away a shock of the cut can do that, so the lanes look for the next such shock in
  /// 32 words at once, and all draws up to it apply together.
  RARENET_DEVICE void move(DeviceStream& stream) {
    const uint32_t* const drawn = this->present_;
    uint32_t* const state = this->state_;
    const int words = this->view_.set_words();
    draw(larger(this->level_, 1), stream);
    if (this->level_ == 0) return;
    for (int word = lane_index(); word - lane_index() < words; word += kWarpSize) {
      for (uint32_t pending = word < words ? ~0U : 0;;) {
        const uint32_t risky = pending == 0 ? 0 : this->cut_[word] & ~drawn[word] & pending;
        const uint32_t risky_lanes = __ballot_sync(kAllLanes, risky != 0);
        const bool is_reached = (risky_lanes & (bit_of(lane_index()) - 1)) == 0;
        // Up to the word's first risky shock, or all of it.
        const uint32_t settled = is_reached ? pending & (risky ^ (risky - 1)) : 0;
        __syncwarp();
        if (settled != 0) state[word] = (state[word] & ~settled) | (drawn[word] & settled);
        pending &= ~settled;
        if (risky_lanes == 0) break;
        const bool is_needed = !this->is_down(this->level_, state, this->cut_);
        __syncwarp();
        if (is_needed && is_reached && risky != 0) state[word] |= risky & settled;
      }
    }
  }

  RARENET_DEVICE bool promote(DeviceStream& stream, uint32_t* body) {
    warp_for(this->level_ == 0 ? 0 : this->view_.set_words(), [&](int word) {
      uint32_t kept = this->state_[word];
      for (uint32_t shocks = kept; shocks != 0; shocks &= shocks - 1) {
        const ShockId shock = word * kWarpSize + first_bit(shocks);
        if (stream.next() >= this->view_.rule(this->level_, shock).kept) kept ^= bit_of(shock);
      }
      this->present_[word] = kept;
    });
    return this->promote_present(this->present_, body);
  }

 protected:
  /// An independent draw, into `present_`. Each lane makes one geometric jump. No later shock is
  /// more probable than the next one, so they jump at its rate and thin on landing.
  RARENET_DEVICE void draw(int level, DeviceStream& stream) const {
    const SplittingView& view = this->view_;
    const int shocks = view.model.shocks;
    warp_clear(this->present_, view.set_words());
    for (ShockId first = 0; first < shocks;) {
      const LevelRule& from = view.rule(level, first);
      const uint4 words = stream.next_block();
      const float gap = smaller(exponential(words.x) * from.mean_gap, static_cast<float>(shocks));
      const ShockId shock = first + sum_so_far(static_cast<int>(gap) + 1) - 1;
      if (shock < shocks) {
        const LevelRule& landed = view.rule(level, shock);
        if (&landed == &from || __umulhi(words.y, from.present) < landed.present)
          insert(this->present_, shock);
      }
      first = __shfl_sync(kAllLanes, shock, kWarpSize - 1) + 1;
    }
    __syncwarp();
  }
};

/// `cuts-gs` counts only the chains in which no listed event holds.
template <class Judge>
class UnlistedChain : public GibbsChain<Judge> {
 public:
  using GibbsChain<Judge>::GibbsChain;

  /// How many events hold for the child that was promoted last.
  RARENET_DEVICE int holding() const {
    const CutEventsView& events = this->view_.events;
    int found = 0;
    warp_for(this->view_.model.shocks,
             [&](ShockId shock) { found += events.holding_at(shock, flags(), events.count); });
    return warp_sum(found);
  }

  /// The same for Karp and Luby's draw.
  RARENET_DEVICE int holding_if_forced(DeviceStream& stream) const {
    const CutEventsView& events = this->view_.events;
    this->draw(this->view_.levels, stream);
    if (lane_index() == 0) {
      const int event = events.pick(stream);
      for (int clause = events.first_clause[event]; clause < events.first_clause[event + 1];
           ++clause)
        flags()[force_clause(events.clauses[clause], stream, flags())] = 1;
    }
    return holding();
  }

 private:
  /// The bit set as the events see it: a flag for each of their shocks.
  struct Flags {
    struct Flag {
      uint32_t* word;
      uint32_t bit;

      RARENET_HD operator int() const { return (*word & bit) != 0 ? 1 : 0; }
      RARENET_HD Flag& operator=(int value) {
        *word = value != 0 ? *word | bit : *word & ~bit;
        return *this;
      }
    };

    uint32_t* set;
    const ShockId* place_of;

    RARENET_HD Flag operator[](ShockId shock) const {
      return {set + (place_of[shock] >> 5), 1U << (place_of[shock] & 31)};
    }
  };

  RARENET_DEVICE Flags flags() const { return {this->present_, this->view_.place_of}; }
};

/// Lane l looks after shocks l, l + 32, ..., and a ballot turns their variates into a word of a
/// set.
template <class Judge>
class HitAndRunChain : public WarpChain<Judge> {
 public:
  using WarpChain<Judge>::WarpChain;

  /// Each step moves along a random direction by a normal length, unless the network would come up.
  RARENET_DEVICE void move(DeviceStream& stream) {
    auto* const point = reinterpret_cast<float*>(this->state_);
    auto* const direction = reinterpret_cast<float*>(this->spare_state_);
    const int shocks = this->view_.model.shocks;
    if (this->level_ == 0)
      return warp_for(shocks, [&](ShockId shock) { point[shock] = next_normal(stream); });
    for (int step = 0; step < kHitAndRunSteps; ++step) {
      float norm = 0;
      float along = 0;
      warp_for(shocks, [&](ShockId shock) {
        direction[shock] = next_normal(stream);
        norm += direction[shock] * direction[shock];
        along += direction[shock] * point[shock];
      });
      norm = warp_sum(norm);
      const float own = lane_index() == 0 ? next_normal(stream) : 0;
      const float length = (__shfl_sync(kAllLanes, own, 0) * sqrtf(norm) - warp_sum(along)) / norm;
      set_present(this->level_,
                  [&](ShockId shock) { return point[shock] + length * direction[shock]; });
      if (this->is_intact(this->cut_) || this->is_down(this->level_, this->present_, this->cut_))
        warp_for(shocks, [&](ShockId shock) { point[shock] += length * direction[shock]; });
    }
  }

  RARENET_DEVICE bool promote(DeviceStream& /*stream*/, uint32_t* body) {
    const auto* const point = reinterpret_cast<const float*>(this->state_);
    set_present(this->level_ + 1, [&](ShockId shock) { return point[shock]; });
    return this->promote_present(this->state_, body);
  }

 private:
  RARENET_DEVICE static float next_normal(DeviceStream& stream) {
    const uint32_t radius_word = stream.next();
    return normal(radius_word, stream.next());
  }

  template <class Variate>
  RARENET_DEVICE void set_present(int level, Variate variate) const {
    const SplittingView& view = this->view_;
    __syncwarp();
    for (int word = 0; word < view.set_words(); ++word) {
      const ShockId shock = word * kWarpSize + lane_index();
      const uint32_t shocks =
          __ballot_sync(kAllLanes, shock < view.model.shocks &&
                                       variate(shock) < view.rule(level, shock).quantile);
      if (lane_index() == 0) this->present_[word] = shocks;
    }
  }
};

}  // namespace rarenet
