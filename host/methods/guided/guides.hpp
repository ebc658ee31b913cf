// Approximations of the unreliability that is left once some elements are decided.
#pragma once

#include <vector>

#include "host/methods/guided/flow.hpp"

namespace rarenet {

/// The probability of the most probable cut: a lower bound.
class CutGuide {
 public:
  CutGuide(const Model& model, const Elements& elements);
  CutGuide(const CutGuide&) = delete;  // The flows point at the network.

  /// What one guide takes, for refusing models that are too large.
  static double bytes(const Model& model, const Elements& elements);

  void reset() { flows_ = initial_; }
  Real value();
  /// What value() would be after decide().
  Real value_if(int element, bool down);
  void decide(int element, bool down);

 private:
  void apply(int element, bool down);

  FlowNetwork network_;
  FlowWorkspace workspace_;
  std::vector<MaximumFlow> initial_;  // Between successive terminals.
  std::vector<MaximumFlow> flows_;
  Capacity last_cut_ = FlowNetwork::kUnbounded;
  Real last_value_ = 0;
};

/// One minus the probability of the most probable path, or of a tree of such: an upper bound.
/// It has the members of CutGuide, for links only, and repairs its shortest-path tree likewise.
class PathGuide {
 public:
  PathGuide(const Model& model, const Elements& elements);

  void reset() { tree_ = initial_; }
  bool is_blocked() const;
  Real value();
  Real value_if(int element, bool down);
  void decide(int element, bool down);

 private:
  struct Reach {
    double distance;
    Arc back;
  };
  struct Tree {
    std::vector<double> lengths;  // By link: -ln P(it works), given the decisions.
    std::vector<Reach> reach;     // By node, from terminal 0.
  };

  void apply(int element, bool down);
  /// No path to the only other terminal goes on from it.
  bool is_dead_end(NodeId node) const { return node == 1 && model_.terminals == 2; }
  void offer(NodeId node, Arc back);
  void spread();
  void regrow_below(NodeId node);

  const Model& model_;
  const Elements& elements_;
  Tree initial_;
  Tree tree_;
  Journal<double> length_journal_;
  Journal<Reach> reach_journal_;
  std::vector<std::pair<double, NodeId>> heap_;
  std::vector<NodeId> nodes_;
  std::vector<char> counted_;
};

}  // namespace rarenet
