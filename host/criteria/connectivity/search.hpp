// The systematic search for likely cuts.
//
// The terminals are put in an order, and each cut is charged to the first that it parts from all
// earlier ones. That gives one two-terminal problem for each, with a sink that is soon close by.
// In each, a minimum cut gives an event, and the other cuts are shared among branches by the first
// vertex that they put on the other side. A group is decided, down or up, where the flow relies on
// it for more than its weight or where it touches the cut.
#pragma once

#include "host/criteria/connectivity/path_pool.hpp"
#include "host/criteria/likely_cuts.hpp"

namespace rarenet {

/// Hubs first, and the rest scrambled.
std::vector<NodeId> terminal_order(const Model& model);

class CutSearch final : public LikelyCuts {
 public:
  CutSearch(const Model& model, Cancellation& cancellation);

  void find_likeliest(double most_work) override;
  double work() const override { return flow_.work() + pool_.work() + own_work_; }

 private:
  Weight least_unlisted() const override;
  bool run_round(double most_work) override;
  void explore(Weight paid, PathPool::View* inherited, bool has_new_group);
  bool decide_promising_groups(Weight paid, PathPool::View& view);
  void try_down(ShockId group, Weight paid, Weight at_least, PathPool::View* view);
  std::vector<ShockId> overloaded_groups();
  std::vector<ShockId> groups_touching(const CutFlow::Boundary& boundary) const;
  void record(const CutFlow::Boundary& boundary);
  bool prunes(Weight at_least);
  void decide(ShockId group, Verdict verdict);

  Causes causes_;
  std::vector<Verdict> verdicts_;
  CutFlow flow_;
  PathPool pool_;
  std::vector<NodeId> order_;
  std::vector<int> ranks_;
  std::vector<Weight> unlisted_;  // By rank: no cut that is still to be listed weighs less.

  // Of the round and the terminal in hand.
  Weight least_pruned_ = 0;
  int groups_tried_ = 0;
  std::vector<ShockId> decided_;
  std::vector<ShockId> down_;
  std::vector<Weight> loads_;
};

}  // namespace rarenet
