// The maximum flow behind the search for cuts, with capacities -ln q. Its searches run from both
// ends and stop at the smaller side, so a local cut costs only local work.
#pragma once

#include <array>
#include <vector>

#include "host/model/causes.hpp"

namespace rarenet {

/// -ln of a probability, in whole units so that a flow's value does not depend on how it was found.
using Weight = int64_t;

inline constexpr double kWeightPerNat = 1 << 26;
inline constexpr Weight kEndlessWeight = Weight{1} << 60;

inline Weight weight_of(Real probability) {
  return std::max<Weight>(1, std::llround(-to_scaled(probability).ln() * kWeightPerNat));
}

inline Scaled probability_of(Weight weight) {
  return weight >= kEndlessWeight / 2
             ? Scaled{}
             : Scaled::from_log(static_cast<double>(-weight) / kWeightPerNat);
}

/// A node that can fail is two vertices, its entrance and its exit, with an arc between them.
/// Groups are not weighed: the caller decides them, and removes the links of those that are down.
class CutFlow {
 public:
  enum Side : uint8_t { kSource, kSink, kFree };

  CutFlow(const Model& model, const Causes& causes);

  int entrance(NodeId node) const { return node; }
  int exit(NodeId node) const { return exits_[node]; }
  Side side_of(int vertex) const { return sides_[vertex]; }

  /// What roll_back() returns to.
  struct Mark {
    size_t changes;
    std::array<size_t, 2> fixed;
    Weight value;
  };
  Mark mark() const { return {changes_.size(), {fixed_[0].size(), fixed_[1].size()}, value_}; }
  void roll_back(const Mark& mark);

  /// Puts a free vertex on one side of every cut. The flow so far stays valid.
  void fix(int vertex, Side side);
  /// Takes links out. The flow so far is dropped if it used any of them.
  void remove(Range<LinkId> links);

  /// Augments until the flow is above `limit`, or else is a maximum one. True in the second case.
  bool saturate(Weight limit);
  Weight value() const { return value_; }

  /// Calls visit(link, amount) for the links that carry flow, perhaps once for each direction.
  template <class Visit>
  void for_each_flow(Visit visit) {
    for (const int arc : arcs_with_flow()) {
      if (link_of_[arc / 2] >= 0) visit(link_of_[arc / 2], std::abs(flow_[arc / 2]));
    }
  }

  /// One way out of a cut's smaller side. It is closed if the link or the node has failed.
  struct Gate {
    LinkId link = -1;
    NodeId node = -1;
  };
  struct Boundary {
    std::vector<Gate> gates;
    std::vector<LinkId> removed;  ///< Ways out that remove() has closed.
    /// Every cut that puts these vertices on these sides closes all the gates.
    std::vector<std::pair<int, Side>> sides;
  };
  /// Of a minimum cut, after saturate() has returned true.
  Boundary boundary();

  /// Arcs looked at so far.
  double work() const { return static_cast<double>(work_); }

 private:
  struct Step {
    int arc;
    int to;
  };
  struct Change {
    int pair;
    bool removed;
    Weight flow;
  };
  struct Search {
    std::vector<int> queue;
    size_t head = 0;
    size_t seeds = 0;  // How many of the side's fixed vertices have been queued.
    int64_t work = 0;
  };

  /// Arcs 2p and 2p + 1 are the two directions of pair p.
  Weight residual(int arc) const {
    return capacity_[arc] - (arc % 2 == 0 ? flow_[arc / 2] : -flow_[arc / 2]);
  }
  void set_flow(int pair, Weight flow);
  bool is_on(int vertex, int side) const {
    return sides_[vertex] == side || stamps_[vertex] == stamp_ + side;
  }
  int find_meeting();
  int expand(int side);
  const std::vector<int>& arcs_with_flow();

  std::vector<int> exits_;
  std::vector<int> heads_;
  std::vector<Weight> capacity_;
  std::vector<LinkId> link_of_;  // By pair; -1 for a node's.
  Lists<Step> steps_;
  Lists<int> pairs_of_;  // By link.

  std::vector<Weight> flow_;  // By pair.
  std::vector<uint8_t> removed_;
  std::vector<Side> sides_;
  std::array<std::vector<int>, 2> fixed_;
  std::vector<Change> changes_;
  Weight value_ = 0;

  std::array<Search, 2> searches_;
  int exhausted_ = 0;  // The side whose search ran out.
  std::vector<int64_t> stamps_;
  int64_t stamp_ = 0;
  std::vector<int> reached_by_;
  std::vector<int> loaded_;
  std::vector<uint8_t> is_loaded_;
  std::vector<int> ways_in_;
  int64_t work_ = 0;
};

}  // namespace rarenet
