// Can the demand flow? `criterion.hpp` in host/criteria says what these classes promise.
#pragma once

#include "kernels/criteria/carried_flow.hpp"

namespace rarenet {

/// The present shock that leaves a link least, and what it leaves; -1 and its capacity if none
/// does.
struct Cap {
  ShockId shock;
  Amount limit;
};

template <class IsPresent>
RARENET_HD Cap cap_of(const ModelView& model, LinkId link, IsPresent is_present) {
  Cap cap{-1, model.flow.capacity[link]};
  for (const ShockId shock : model.shocks_of[link]) {
    if (is_present(shock) && model.flow.leaves[shock] < cap.limit)
      cap = {shock, model.flow.leaves[shock]};
  }
  return cap;
}

class FlowTest {
 public:
  RARENET_HD FlowTest(const ModelView& model, Scratch& scratch)
      : flow_(model, scratch), struck_(scratch.take<LinkId>(model.links)) {}

  RARENET_HD void clear(const ModelView& model) {
    flow_.reset(model);
    struck_count_ = 0;
  }

  RARENET_HD void strike(const ModelView& model, ShockId shock) {
    for (const LinkId link : model.links_of[shock]) {
      if (flow_.limit[link] == model.flow.capacity[link]) struck_[struck_count_++] = link;
      flow_.limit[link] = smaller(flow_.limit[link], model.flow.leaves[shock]);
    }
  }

  RARENET_HD bool is_down(const ModelView& model) {
    for (int i = 0; i < struck_count_; ++i) {
      if (!flow_.drain(model, struck_[i])) return true;
    }
    return false;
  }

 protected:
  CarriedFlow flow_;
  Array<LinkId> struck_;
  int struck_count_ = 0;
};

/// There is one way of being down, and a rescue is a flow that overloads only links whose shocks
/// may yet turn out to be absent.
class FlowRescue : public FlowTest {
 public:
  using FlowTest::FlowTest;

  RARENET_HD static int count_ways(const ModelView& /*model*/) { return 1; }
  RARENET_HD static void risk_changes(const ModelView& /*model*/, ShockId /*shock*/) {}
  RARENET_HD static int other_ways_down(const ModelView& /*model*/, int /*own*/,
                                        Array<uint8_t> /*present*/) {
    return 0;
  }

  template <class Risk>
  RARENET_HD bool find(const ModelView& model, int /*way*/, Risk risk) {
    const auto certain_limit = [&](LinkId link) {
      return cap_of(model, link, [&](ShockId shock) { return risk(shock) == kCertainRisk; }).limit;
    };
    for (int i = 0; i < struck_count_; ++i)
      flow_.limit[struck_[i]] =
          cap_of(model, struck_[i], [&](ShockId shock) { return risk(shock) > 0; }).limit;
    // First every link is relieved as far as is free of risk. Then those that must be are relieved
    // through the least risky link of whatever cut is in the way.
    for (int i = 0; i < 2 * struck_count_; ++i) {
      const bool must = i >= struck_count_;
      const LinkId link = struck_[must ? i - struck_count_ : i];
      if (flow_.load(link) <= flow_.limit[link]) continue;
      if (must) flow_.limit[link] = certain_limit(link);
      while (!flow_.drain(model, link) && must) {
        LinkId safest = -1;
        float least = kCertainRisk;
        flow_.for_each_exit(model, [&](LinkId exit, NodeId from) {
          if (flow_.limit[exit] == model.flow.capacity[exit] ||
              flow_.room(model, exit, from, certain_limit(exit)) <= 0)
            return;
          float sum = 0;
          for (const ShockId shock : model.shocks_of[exit])
            sum += risk(shock) < kCertainRisk ? risk(shock) : 0;
          safest = sum < least ? exit : safest;
          least = smaller(least, sum);
        });
        if (safest < 0) return false;
        flow_.limit[safest] = certain_limit(safest);
      }
    }
    return true;
  }

  template <class Visit>
  RARENET_HD void for_each_threat(const ModelView& model, int /*way*/, Visit visit) const {
    for (int i = 0; i < struck_count_; ++i) {
      for (const ShockId shock : model.shocks_of[struck_[i]]) {
        if (model.flow.leaves[shock] < flow_.load(struck_[i])) visit(shock);
      }
    }
  }

  RARENET_HD Damage assess(const ModelView& model) {
    const bool down = is_down(model);
    return {down ? 1.0 : 0.0, 0, 8.0 * static_cast<double>(flow_.looks())};
  }
};

}  // namespace rarenet
