// A breadth-first search that the lanes of a warp share. Each pass gives a group of lanes to each
// of a few nodes, and a lane to each of a node's arcs. A ballot tells the lanes where to queue what
// they find.
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/warp/lanes.cuh"

namespace rarenet {

class WarpFlood {
 protected:
  /// `waiting` has a word for each node.
  RARENET_DEVICE WarpFlood(const ModelView& model, uint32_t* waiting)
      : model_(model), waiting_(waiting) {
    while (lane_shift_ < 4 && model.nodes << lane_shift_ < 2 * model.links) ++lane_shift_;
  }

  /// Over the arcs for which enters(node, arc), which marks what it enters. True once at the goal.
  template <class Enters>
  RARENET_DEVICE bool flood(NodeId start, NodeId goal, Enters enters) const {
    const int group = lane_index() >> lane_shift_;
    if (lane_index() == 0) waiting_[0] = start;
    bool has_arrived = false;
    for (int head = 0, tail = 1; head < tail && !__any_sync(kAllLanes, has_arrived);) {
      __syncwarp();
      const NodeId node = head + group < tail ? static_cast<NodeId>(waiting_[head + group]) : -1;
      const Range<Arc> arcs = node < 0 ? Range<Arc>{nullptr, nullptr} : model_.arcs[node];
      head = smaller(tail, head + (kWarpSize >> lane_shift_));
      for (int index = lane_index() & ((1 << lane_shift_) - 1);
           __any_sync(kAllLanes, index < arcs.size()); index += 1 << lane_shift_) {
        const bool is_new = index < arcs.size() && enters(node, arcs[index]);
        const uint32_t finders = __ballot_sync(kAllLanes, is_new);
        if (is_new)
          waiting_[tail + count_bits(finders & (bit_of(lane_index()) - 1))] = arcs[index].to;
        has_arrived = has_arrived || (is_new && arcs[index].to == goal);
        tail += count_bits(finders);
      }
    }
    __syncwarp();
    return __any_sync(kAllLanes, has_arrived) != 0;
  }

  const ModelView& model_;
  uint32_t* waiting_;
  int lane_shift_ = 0;  // Lanes for each node: the mean degree, rounded up to a power of two.
};

}  // namespace rarenet
