// The arrays behind a PseudoflowView.
#pragma once

#include "host/model/memory.hpp"
#include "kernels/criteria/pseudoflow.hpp"

namespace rarenet {

/// Lets a long Pseudoflow::delivers() throw Cancelled.
class CancelPoll {
 public:
  explicit CancelPoll(Cancellation* cancellation) : cancellation_(cancellation) {}

  void operator()(int64_t looks) {
    constexpr int64_t kLooksPerPoll = 1'000'000;
    if (next_ < 0) next_ = looks + kLooksPerPoll;
    if (looks < next_ || cancellation_ == nullptr) return;
    next_ = looks + kLooksPerPoll;
    cancellation_->check();
  }

 private:
  Cancellation* cancellation_;
  int64_t next_ = -1;
};

class PseudoflowStart {
 public:
  /// From a flow by link, which had better be a maximum one. The graph outlives this object.
  PseudoflowStart(const Topology& graph, const std::vector<Amount>& flow);
  explicit PseudoflowStart(const Model& model) : PseudoflowStart(model, model.fullest) {}

  PseudoflowView view() const;
  /// For a model that is in that memory already.
  PseudoflowView bind(Memory& memory, const ModelView& model) const;

 private:
  const Topology& graph_;
  Lists<Inlet> inlets_;
  std::vector<Amount> room_;
  std::vector<Amount> balance_;
  std::vector<NodeId> in_deficit_;
  Amount delivered_ = 0;
};

}  // namespace rarenet
