// Tells whether a set of shocks leaves too little capacity, starting from the last flow that it
// found.
#pragma once

#include "host/base/host_scratch.hpp"
#include "host/criteria/boundary.hpp"
#include "host/model/model.hpp"
#include "kernels/criteria/flow.hpp"

namespace rarenet {

/// The judges of a flow share nothing but the model.
struct NoMap {
  explicit NoMap(const Model& /*model*/) {}
};

class FlowJudge : public ShockFlags {
 public:
  FlowJudge(const Model& model, const NoMap& /*map*/)
      : ShockFlags(model.shock_count()), model_(model.view()), flow_(model_) {}

  bool is_down(Boundary& cut);
  bool is_still_down(Boundary& cut) {
    return std::ranges::all_of(cut,
                               [&](const Blocked& entry) { return present_[entry.shock] != 0; }) ||
           is_down(cut);
  }
  bool is_down_without(ShockId /*shock*/, size_t /*entry*/, Boundary& cut) { return is_down(cut); }

 private:
  ModelView model_;
  HostScratch<CarriedFlow> flow_;
  std::vector<LinkId> struck_;
  unsigned questions_ = 0;
};

/// Finds the components that a shortfall needs, each by its leading shock.
class FlowPivots : FlowJudge {
 public:
  explicit FlowPivots(const Model& model) : FlowJudge(model, NoMap(model)), whole_(model) {}

  const std::vector<ShockId>& pivots(const uint8_t* present);

 private:
  const Model& whole_;
  std::vector<ShockId> pivots_;
};

}  // namespace rarenet
