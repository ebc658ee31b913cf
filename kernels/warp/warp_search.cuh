// A connectivity search that the 32 lanes of a warp share. All lanes call each function together,
// and get the same answer. What one call writes, the next may read without a further barrier.
#pragma once

#include "kernels/warp/splitting_view.hpp"

namespace rarenet {

inline constexpr uint32_t kAllLanes = 0xFFFFFFFF;

RARENET_DEVICE int lane_index() { return static_cast<int>(threadIdx.x % kWarpSize); }
RARENET_DEVICE uint32_t bit_of(int member) { return 1U << (member & 31); }
RARENET_DEVICE bool contains(const uint32_t* set, int member) {
  return (set[member >> 5] & bit_of(member)) != 0;
}

RARENET_DEVICE void warp_copy(uint32_t* to, const uint32_t* from, int words) {
  __syncwarp();
  for (int word = lane_index(); word < words; word += kWarpSize) to[word] = from[word];
  __syncwarp();
}

class WarpSearch {
 public:
  /// `scratch` has room for a bit and a word for each node.
  RARENET_DEVICE WarpSearch(const SplittingView& view, uint32_t* scratch)
      : view_(view), seen_(scratch), queue_(scratch + view.node_words()) {
    while (lane_shift_ < 5 && view.model.nodes << lane_shift_ < 2 * view.model.links) ++lane_shift_;
  }

  /// Whether the shocks in `present` part the terminals. If so, and only then, `cut` becomes a
  /// subset that does: one shock for each link around the first terminal's side.
  RARENET_DEVICE bool find_cut(const uint32_t* present, uint32_t* cut) const {
    if (reaches_all_terminals(present)) return false;
    for (int word = lane_index(); word < view_.set_words(); word += kWarpSize) cut[word] = 0;
    __syncwarp();
    for (LinkId link = lane_index(); link < view_.model.links; link += kWarpSize) {
      const LinkEnds ends = view_.model.ends[link];
      if (contains(seen_, ends.a) == contains(seen_, ends.b)) continue;
      const ShockId shock = first_present(link, present);
      atomicOr(&cut[shock >> 5], bit_of(shock));
    }
    __syncwarp();
    return true;
  }

 private:
  /// -1 if the link is up.
  RARENET_DEVICE ShockId first_present(LinkId link, const uint32_t* present) const {
    ShockId first = -1;
    for (const ShockId shock : view_.model.shocks_of[link])
      first = first < 0 && contains(present, shock) ? shock : first;
    return first;
  }

  /// Breadth first. Each pass gives a group of lanes to each of the next few nodes in the queue,
  /// and a lane to each of a node's arcs. A ballot tells the lanes where to queue what they find.
  RARENET_DEVICE bool reaches_all_terminals(const uint32_t* present) const {
    const ModelView& model = view_.model;
    const int lane = lane_index();
    const int group_size = 1 << lane_shift_;
    __syncwarp();
    for (int word = lane; word < view_.node_words(); word += kWarpSize)
      seen_[word] = word == 0 ? 1 : 0;
    if (lane == 0) queue_[0] = 0;
    __syncwarp();
    int missing = model.terminals - 1;
    for (int head = 0, tail = 1; head < tail && missing > 0;) {
      const int taken = smaller(tail - head, kWarpSize >> lane_shift_);
      Range<Arc> arcs{nullptr, nullptr};
      if (lane >> lane_shift_ < taken)
        arcs = model.arcs[static_cast<NodeId>(queue_[head + (lane >> lane_shift_)])];
      head += taken;
      for (int index = lane & (group_size - 1); __any_sync(kAllLanes, index < arcs.size());
           index += group_size) {
        NodeId found = -1;
        if (index < arcs.size() && first_present(arcs[index].link, present) < 0) {
          const NodeId to = arcs[index].to;
          if ((atomicOr(&seen_[to >> 5], bit_of(to)) & bit_of(to)) == 0) found = to;
        }
        const uint32_t finders = __ballot_sync(kAllLanes, found >= 0);
        if (found >= 0) queue_[tail + count_bits(finders & (bit_of(lane) - 1))] = found;
        tail += count_bits(finders);
        missing -= count_bits(__ballot_sync(kAllLanes, found >= 0 && found < model.terminals));
      }
      __syncwarp();
    }
    return missing == 0;
  }

  const SplittingView& view_;
  uint32_t* seen_;
  uint32_t* queue_;
  int lane_shift_ = 0;  // Lanes for each node: the mean degree, rounded up to a power of two.
};

}  // namespace rarenet
