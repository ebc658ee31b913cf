// A maximum flow from scratch, for what is worked out once for a model.
#pragma once

#include "host/base/cancellation.hpp"
#include "host/model/topology.hpp"

namespace rarenet {

/// A capacity without limit. Finite ones add up to far less.
inline constexpr Amount kUnlimited = Amount{1} << 54;

struct MaxFlow {
  Amount value = 0;
  std::vector<Amount> by_link;  ///< From a to b.
  /// By node, if the value is below `most`: more could flow from it to node 1.
  std::vector<char> is_downstream;
};

/// From node 0 to node 1, up to `most`. The arcs of the topology are not used. Throws Cancelled.
MaxFlow max_flow(const Topology& graph, Amount most, Cancellation& cancellation);

}  // namespace rarenet
