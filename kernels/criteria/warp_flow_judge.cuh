// The judge of a warp for flows. It keeps a flow of the demand and sends excesses around, as
// CarriedFlow does. All lanes call each function together, and get the same answer.
#pragma once

#include "kernels/criteria/flow.hpp"
#include "kernels/warp/flood.cuh"

namespace rarenet {

class WarpFlowJudge : WarpFlood {
 public:
  /// `scratch` has two words for each node and for each link.
  RARENET_DEVICE WarpFlowJudge(const ModelView& model, uint32_t* scratch)
      : WarpFlood(model, scratch),
        back_(reinterpret_cast<int*>(scratch) + model.nodes),
        halves_(scratch + 2 * model.nodes) {
    warp_for(model.links, [&](LinkId link) { set_flow(link, model.flow.carried[link]); });
  }

  /// If so, and only then, `cut` becomes the shocks that cap the links of a cut that is too small.
  RARENET_DEVICE bool is_down(const uint32_t* present, uint32_t* cut) const {
    for (LinkId first = 0; first < model_.links;) {
      __syncwarp();
      const LinkId link = first + lane_index();
      const uint32_t overloaded =
          __ballot_sync(kAllLanes, link < model_.links && excess(link, present) > 0);
      if (overloaded == 0) {
        first += kWarpSize;
      } else if (!send_around(first + first_bit(overloaded), present)) {
        collect_cut(present, cut);
        return true;
      }
    }
    return false;
  }

 private:
  // In two words, since the scratch is aligned only for one.
  RARENET_DEVICE Amount flow(LinkId link) const {
    return static_cast<Amount>(uint64_t{halves_[model_.links + link]} << 32 | halves_[link]);
  }
  RARENET_DEVICE void set_flow(LinkId link, Amount amount) const {
    halves_[link] = static_cast<uint32_t>(amount);
    halves_[model_.links + link] = static_cast<uint32_t>(amount >> 32);
  }

  RARENET_DEVICE Cap cap(LinkId link, const uint32_t* present) const {
    return cap_of(model_, link, [&](ShockId shock) { return contains(present, shock); });
  }
  RARENET_DEVICE Amount excess(LinkId link, const uint32_t* present) const {
    return flow(link) == 0 ? 0 : size_of(flow(link)) - cap(link, present).limit;
  }
  RARENET_DEVICE Amount room(LinkId link, NodeId from, const uint32_t* present) const {
    return model_.room(link, from, cap(link, present).limit, flow(link));
  }

  /// Along one shortest path, which one lane then walks.
  RARENET_DEVICE bool send_around(LinkId link, const uint32_t* present) const {
    const NodeId from = flow(link) > 0 ? model_.ends[link].a : model_.ends[link].b;
    const NodeId to = model_.other_end(link, from);
    warp_for(model_.nodes, [&](NodeId node) { back_[node] = node == from ? link : -1; });
    const auto enters = [&](NodeId node, Arc arc) {
      return room(arc.link, node, present) > 0 && atomicCAS(&back_[arc.to], -1, arc.link) == -1;
    };
    if (!flood(from, to, enters)) return false;
    if (lane_index() > 0) return true;
    Amount sent = excess(link, present);
    for (NodeId node = to; node != from; node = model_.other_end(back_[node], node))
      sent = smaller(sent, room(back_[node], model_.other_end(back_[node], node), present));
    // The way back from `from` is the link itself, which closes the cycle.
    NodeId node = to;
    do {
      const LinkId step = back_[node];
      set_flow(step, flow(step) + (model_.ends[step].b == node ? sent : -sent));
      node = model_.other_end(step, node);
    } while (node != to);
    return true;
  }

  RARENET_DEVICE void collect_cut(const uint32_t* present, uint32_t* cut) const {
    warp_clear(cut, (model_.shocks + kWarpSize - 1) / kWarpSize);
    warp_for(model_.links, [&](LinkId link) {
      const bool has_a = back_[model_.ends[link].a] >= 0;
      if (has_a == (back_[model_.ends[link].b] >= 0) || (!has_a && model_.flow.one_way[link] != 0))
        return;
      if (const ShockId shock = cap(link, present).shock; shock >= 0) insert(cut, shock);
    });
  }

  int* back_;  // By node: the link by which the search came, or -1.
  uint32_t* halves_;
};

}  // namespace rarenet
