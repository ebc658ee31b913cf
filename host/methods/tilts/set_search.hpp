// A systematic search for the node sets that are likely to get too little.
//
// The minimum cut of a TiltedGraph may hide others. So at each of a range of tilts the search also
// takes the minimum cut with each node in turn forced to the other side, and with each group down.
#pragma once

#include "host/engine/context.hpp"
#include "host/methods/tilts/tilted_graph.hpp"

namespace rarenet {

struct NodeSets {
  /// Those whose bound is not negligible beside the rough value, the largest first.
  std::vector<Entrances> sets{};
  std::vector<ShockList> states{};  ///< For each: the shocks that its cut takes to be present.
  Scaled rough_value;               ///< The probability of the likeliest minimum cut, or more.
};

/// `known` is a lower bound on the unreliability. Throws Cancelled.
NodeSets search_node_sets(const Model& model, const TiltedGraph& graph, Scaled known,
                          const Context& context);

}  // namespace rarenet
