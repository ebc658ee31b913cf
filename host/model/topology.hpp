// A multigraph, and the searches of it that no replication waits for.
#pragma once

#include <vector>

#include "host/base/lists.hpp"

namespace rarenet {

struct Topology {
  int nodes = 0;
  std::vector<LinkEnds> ends;
  Lists<Arc> arcs;
  /// By link, if the question is one of flow. FlowView says more.
  std::vector<Amount> capacities;
  std::vector<uint8_t> one_way;

  int link_count() const { return count_of(ends); }
};

/// Each link but a loop, once from either end.
Lists<Arc> arcs_of(int nodes, const std::vector<LinkEnds>& ends);

/// The nodes that `start` reaches, nearest first.
std::vector<NodeId> breadth_first(const Lists<Arc>& arcs, NodeId start);

/// By node: the fewest links from `start`, or -1 if there is no way.
std::vector<int> hops_from(const Lists<Arc>& arcs, NodeId start);

/// How many connected parts there are.
int count_parts(const Lists<Arc>& arcs);

}  // namespace rarenet
