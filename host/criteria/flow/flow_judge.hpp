// Tells whether a set of shocks leaves too little capacity, by repairing the last flow that it
// found.
#pragma once

#include "host/base/host_scratch.hpp"
#include "host/criteria/boundary.hpp"
#include "host/criteria/flow/pseudoflow_start.hpp"
#include "kernels/criteria/flow.hpp"

namespace rarenet {

class FlowJudge : public ShockFlags {
 public:
  FlowJudge(const Model& model, const PseudoflowStart& start)
      : ShockFlags(model.shock_count() + kStride),
        model_(model.view()),
        net_(start.view()),
        flow_(net_),
        is_cut_off_(model.nodes),
        caps_(model.ends.size()),
        applied_(present_.size()) {}

  bool is_down(Boundary& cut);
  bool is_still_down(Boundary& cut) {
    return std::ranges::all_of(cut,
                               [&](const Blocked& entry) { return present_[entry.shock] != 0; }) ||
           is_down(cut);
  }
  bool is_down_without(ShockId /*shock*/, size_t /*entry*/, Boundary& cut) { return is_down(cut); }

  /// From now on a long question may throw Cancelled.
  void stop_at(Cancellation& cancellation) { cancellation_ = &cancellation; }

  /// The work since the last call, in rough nanoseconds. The next question starts from the first
  /// flow, so that a task's work does not depend on which thread had it.
  int64_t finish_task();

 protected:
  bool is_short();

 private:
  static constexpr int kStride = 8;  // Flags are compared a word at a time.

  void apply_changes();
  void apply(ShockId shock);
  void keep_cut();
  bool crosses_kept_cut(LinkId link) const {
    const LinkEnds ends = model_.ends[link];
    return enters(is_cut_off_[ends.a] != 0, is_cut_off_[ends.b] != 0, model_.flow.one_way[link]);
  }

  ModelView model_;
  PseudoflowView net_;
  HostScratch<Pseudoflow> flow_;
  // The last cut that was too small. While it still is, no flow is needed.
  std::vector<uint8_t> is_cut_off_;
  std::vector<NodeId> cut_off_;
  std::optional<Amount> cut_capacity_;
  Boundary blocked_;
  std::vector<ShockId> caps_;     // By link: the shock that sets its limit, or -1.
  std::vector<uint8_t> applied_;  // The flags that the limits stand for.
  std::vector<ShockId> lifted_;
  Cancellation* cancellation_ = nullptr;
  unsigned questions_ = 0;
  int64_t work_ = 0;  // But for the flow's.
  int64_t work_reported_ = 0;
};

/// Looks into failed states.
class FlowPivots : PseudoflowStart, FlowJudge {
 public:
  explicit FlowPivots(const Model& model)
      : PseudoflowStart(model), FlowJudge(model, *this), whole_(model) {}

  /// The components that a shortfall needs, each by its leading shock.
  const std::vector<ShockId>& pivots(const uint8_t* present);

 private:
  const Model& whole_;
  Boundary cut_;
  std::vector<ShockId> pivots_;
};

}  // namespace rarenet
