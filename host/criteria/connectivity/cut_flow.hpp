// The maximum flow behind the search for cuts, with capacities -ln q.
#pragma once

#include <vector>

#include "host/criteria/likely_cuts.hpp"
#include "host/criteria/two_sided_flow.hpp"
#include "host/model/causes.hpp"

namespace rarenet {

/// A node that can fail is two vertices, its entrance and its exit, with an arc between them.
/// Groups are not weighed: the caller decides them, and removes the links of those that are down.
class CutFlow : public TwoSidedFlow {
 public:
  CutFlow(const Model& model, const Causes& causes);

  int entrance(NodeId node) const { return node; }
  int exit(NodeId node) const { return exits_[node]; }

  /// Takes links out. The flow so far is dropped if it used any of them.
  void remove(Range<LinkId> links);

  /// Augments until the flow is above `limit`, or else is a maximum one. True in the second case.
  bool saturate(Weight limit);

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

 private:
  const std::vector<int>& arcs_with_flow();

  std::vector<int> exits_;
  std::vector<Weight> capacity_;
  std::vector<LinkId> link_of_;  // By pair; -1 for a node's.
  Lists<int> pairs_of_;          // By link.
  std::vector<int> loaded_;
  std::vector<uint8_t> is_loaded_;
  std::vector<int> ways_in_;
};

}  // namespace rarenet
