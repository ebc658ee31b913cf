// The connectivity search of a warp. All lanes call each function together, and get the same
// answer.
#pragma once

#include "kernels/criteria/connectivity.hpp"
#include "kernels/warp/flood.cuh"

namespace rarenet {

class WarpCutFinder : WarpFlood {
 public:
  RARENET_DEVICE WarpCutFinder(const ModelView& model, uint32_t* scratch)
      : WarpFlood(model, scratch + cut_finder_mark_words(model.nodes)), marks_(scratch) {}

  /// Whether the shocks in `present` part the terminals. If so, and only then, `cut` becomes a
  /// subset that does: one shock for each link around the smaller side.
  RARENET_DEVICE bool is_down(const uint32_t* present, uint32_t* cut) {
    // The terminal that was parted last time is the likeliest, and a search from it is local.
    Side side;
    while (!parts_suspect(present, side)) {
      if (model_.terminals == 2 || !find_suspect(present)) return false;
    }
    collect_boundary(side, present, cut);
    return true;
  }

 private:
  struct Side {
    int index;  ///< 0 for that of terminal 0, and 1 for the suspect's.
    int size;
  };

  /// -1 if the link is up.
  RARENET_DEVICE ShockId first_present(LinkId link, const uint32_t* present) const {
    if (model_.independent) return contains(present, link) ? link : -1;
#pragma unroll 1
    for (const ShockId shock : model_.shocks_of[link]) {
      if (contains(present, shock)) return shock;
    }
    return -1;
  }

  /// Returns the node's two marks as they were.
  RARENET_DEVICE uint32_t mark(NodeId node, uint32_t marks) const {
    return atomicOr(&marks_[node >> 4], marks << (2 * node & 31)) >> (2 * node & 31) & 3;
  }

  /// Two searches, of half a warp each, head for each other's terminal, depth first. They meet
  /// after about a path's length if they can; if not, the smaller side runs out first.
  RARENET_DEVICE bool parts_suspect(const uint32_t* present, Side& exhausted) const {
    const int side = lane_index() >> 4;
    const int group_size = 1 << lane_shift_;
    // The node on top gets the last lanes, so that what it finds is on top in turn.
    const int depth = (15 - (lane_index() & 15)) >> lane_shift_;
    const uint32_t own_lanes = side == 0 ? 0xFFFF : 0xFFFF0000;
    // The two stacks grow toward each other.
    uint32_t* const stack = waiting_ + (side == 0 ? 0 : cut_finder_places(model_.nodes) - 1);
    const int up = side == 0 ? 1 : -1;
    warp_clear(marks_, cut_finder_mark_words(model_.nodes));
    if ((lane_index() & 15) == 0) mark(static_cast<NodeId>(stack[0] = side * suspect_), 1 << side);
    for (int height = 1, size = 1;;) {
      __syncwarp();
      Range<Arc> arcs{nullptr, nullptr};
      if (depth < height) arcs = model_.arcs[static_cast<NodeId>(stack[up * (height - 1 - depth)])];
      const int degree = arcs.size();
      height = larger(height - (16 >> lane_shift_), 0);
      __syncwarp();
      int index = lane_index() & (group_size - 1);
      do {
        uint32_t marks = 1 << side;
        Arc arc{};
        if (index < degree) {
          arc = arcs[side == 0 ? index : degree - 1 - index];  // The last leads toward terminal 1.
          if (first_present(arc.link, present) < 0) marks = mark(arc.to, marks);
        }
        if (__any_sync(kAllLanes, (marks & 2 >> side) != 0)) return false;
        const uint32_t finders = __ballot_sync(kAllLanes, marks == 0) & own_lanes;
        if (marks == 0)
          stack[up * (height + count_bits(finders & (bit_of(lane_index()) - 1)))] = arc.to;
        height += count_bits(finders);
        size += count_bits(finders);
        index += group_size;
      } while (__any_sync(kAllLanes, index < degree));
      const uint32_t empty = __ballot_sync(kAllLanes, height == 0);
      if (empty == 0) continue;
      exhausted = {first_bit(empty) >> 4, __shfl_sync(kAllLanes, size, first_bit(empty))};
      return true;
    }
  }

  /// Looks for any terminal that terminal 0 does not reach.
  RARENET_DEVICE bool find_suspect(const uint32_t* present) {
    warp_for(cut_finder_mark_words(model_.nodes),
             [&](int word) { marks_[word] = word == 0 ? 1 : 0; });
    flood(0, -1, [&](NodeId, Arc arc) {
      return first_present(arc.link, present) < 0 && mark(arc.to, 1) == 0;
    });
    for (NodeId first = 0; first < model_.terminals; first += kWarpSize) {
      const NodeId node = first + lane_index();
      const uint32_t parted =
          __ballot_sync(kAllLanes, node < model_.terminals && !contains(marks_, 2 * node));
      if (parted == 0) continue;
      suspect_ = first + first_bit(parted);
      return true;
    }
    return false;
  }

  // A large side has holes, and each link around one would cost a search when it came up. Coming at
  // the side from the other terminal, over links up or down, meets only the links that matter.
  RARENET_DEVICE void collect_boundary(Side side, const uint32_t* present, uint32_t* cut) const {
    const uint32_t own = 1 << side.index;
    const uint32_t visited = own ^ 3;
    const bool from_inside = 6 * side.size < model_.nodes;
    const NodeId start = from_inside == (side.index == 0) ? 0 : suspect_;
    warp_for(cut_finder_mark_words(model_.nodes), [&](int word) {
      marks_[word] = (marks_[word] & own * 0x55555555) |
                     (word == start >> 4 ? visited << (2 * start & 31) : 0);
    });
    warp_clear(cut, (model_.shocks + kWarpSize - 1) / kWarpSize);
    flood(start, -1, [&](NodeId, Arc arc) {
      const uint32_t marks = mark(arc.to, visited);
      if (((marks & own) != 0) == from_inside) return (marks & visited) == 0;
      insert(cut, first_present(arc.link, present));
      return false;
    });
  }

  uint32_t* marks_;
  NodeId suspect_ = 1;
};

}  // namespace rarenet
