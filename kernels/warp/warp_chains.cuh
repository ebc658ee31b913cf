// One splitting chain in one warp. Lane l looks after shocks l, l + 32, ..., and a ballot turns the
// lanes' draws into one word of a set. All lanes call each function together.
#pragma once

#include "kernels/cuda/device_machine.cuh"
#include "kernels/warp/warp_search.cuh"

namespace rarenet {

/// What both kinds of chain share: their storage, and the test that the network is down.
class WarpChain {
 public:
  RARENET_DEVICE WarpChain(const SplittingView& view, uint32_t* scratch)
      : view_(view),
        cut_(scratch),
        state_(cut_ + view.set_words()),
        child_cut_(state_ + view.state_words()),
        spare_state_(child_cut_ + view.set_words()),
        present_(spare_state_ + view.state_words()),
        search_(view, present_ + view.set_words()) {}

  /// From the part of a record that follows its header.
  RARENET_DEVICE void load(const uint32_t* body) const {
    warp_copy(cut_, body, view_.set_words() + view_.state_words());
  }

 protected:
  /// One word of a set: the shocks of that word for which `holds`.
  template <class Holds>
  RARENET_DEVICE uint32_t gather_word(int word, Holds holds) const {
    const ShockId shock = word * kWarpSize + lane_index();
    const bool exists = shock < view_.model.shocks;
    return __ballot_sync(kAllLanes, holds(exists ? shock : 0) && exists);
  }

  /// Sets `present_` to the shocks for which `holds`, and tells whether the network is down. That
  /// takes no search while the whole of a known `cut` is present; otherwise the cut is renewed.
  template <class Holds>
  RARENET_DEVICE bool fails_with(Holds holds, uint32_t* cut, bool cut_is_known) const {
    bool intact = cut_is_known;
    __syncwarp();
    for (int word = 0; word < view_.set_words(); ++word) {
      const uint32_t shocks = gather_word(word, holds);
      if (lane_index() == 0) present_[word] = shocks;
      intact = intact && (cut[word] & ~shocks) == 0;
    }
    __syncwarp();
    return intact || search_.find_cut(present_, cut);
  }

  /// Whether the network is still down with only the shocks for which `stays`. If so, writes the
  /// body of the child's record. The chain itself is unchanged, for the next child starts from it.
  template <class Stays>
  RARENET_DEVICE bool promote_with(Stays stays, int level, const uint32_t* state,
                                   uint32_t* body) const {
    if (level > 0) warp_copy(child_cut_, cut_, view_.set_words());
    if (!fails_with(stays, child_cut_, level > 0)) return false;
    warp_copy(body, child_cut_, view_.set_words());
    warp_copy(body + view_.set_words(), state, view_.state_words());
    return true;
  }

  const SplittingView& view_;
  uint32_t* cut_;
  uint32_t* state_;
  uint32_t* child_cut_;
  uint32_t* spare_state_;
  uint32_t* present_;
  WarpSearch search_;
};

class GibbsChain : public WarpChain {
 public:
  using WarpChain::WarpChain;

  /// A sweep in the order of the shocks. Each is drawn afresh, unless the network would come up.
  /// Only taking away a shock of the cut can do that, so all other draws of a word apply at once.
  RARENET_DEVICE void move(int level, DeviceStream& stream) const {
    if (level == 0) return;
    for (int word = 0; word < view_.set_words(); ++word) {
      const uint32_t drawn = gather_word(
          word, [&](ShockId shock) { return stream.next() < view_.rule(level, shock).present; });
      uint32_t shocks = state_[word];
      for (uint32_t pending = kAllLanes;;) {
        const uint32_t risky = cut_[word] & ~drawn & pending;
        const uint32_t first_risky = risky & (0U - risky);
        const uint32_t settled = pending & (2 * first_risky - 1);  // All of it, if none is risky.
        shocks = (shocks & ~settled) | (drawn & settled);
        pending &= ~settled;
        __syncwarp();
        if (lane_index() == 0) state_[word] = shocks;
        if (risky == 0) break;
        if (!search_.find_cut(state_, cut_)) shocks |= first_risky;
      }
    }
  }

  RARENET_DEVICE bool promote(int level, DeviceStream& stream, uint32_t* body) const {
    const auto stays = [&](ShockId shock) {
      return stream.next() < view_.rule(level, shock).kept &&
             (level == 0 || contains(state_, shock));
    };
    return promote_with(stays, level, present_, body);
  }
};

class HitAndRunChain : public WarpChain {
 public:
  using WarpChain::WarpChain;

  /// Each step moves along a random direction by a normal length, unless the network would come up.
  RARENET_DEVICE void move(int level, DeviceStream& stream) const {
    auto* const point = reinterpret_cast<float*>(state_);
    auto* const direction = reinterpret_cast<float*>(spare_state_);
    const int shocks = view_.model.shocks;
    if (level == 0) {
      for (ShockId shock = lane_index(); shock < shocks; shock += kWarpSize)
        point[shock] = next_normal(stream);
      return;
    }
    for (int step = 0; step < kHitAndRunSteps; ++step) {
      float norm = 0;
      float along = 0;
      for (ShockId shock = lane_index(); shock < shocks; shock += kWarpSize) {
        direction[shock] = next_normal(stream);
        norm += direction[shock] * direction[shock];
        along += direction[shock] * point[shock];
      }
      norm = warp_sum(norm);
      const float length =
          (__shfl_sync(kAllLanes, next_normal(stream), 0) * sqrtf(norm) - warp_sum(along)) / norm;
      const auto is_present = [&](ShockId shock) {
        return point[shock] + length * direction[shock] < view_.rule(level, shock).quantile;
      };
      if (!fails_with(is_present, cut_, true)) continue;
      for (ShockId shock = lane_index(); shock < shocks; shock += kWarpSize)
        point[shock] += length * direction[shock];
    }
  }

  RARENET_DEVICE bool promote(int level, DeviceStream& /*stream*/, uint32_t* body) const {
    const auto* const point = reinterpret_cast<const float*>(state_);
    return promote_with(
        [&](ShockId shock) { return point[shock] < view_.rule(level + 1, shock).quantile; }, level,
        state_, body);
  }

 private:
  RARENET_DEVICE static float next_normal(DeviceStream& stream) {
    const uint32_t radius_word = stream.next();
    return normal(radius_word, stream.next());
  }

  /// Every lane gets the same bits.
  RARENET_DEVICE static float warp_sum(float value) {
    for (int distance = kWarpSize / 2; distance > 0; distance /= 2)
      value += __shfl_xor_sync(kAllLanes, value, distance);
    return value;
  }
};

}  // namespace rarenet
