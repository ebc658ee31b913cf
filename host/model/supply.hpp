// The model for asking of every node whether a working source reaches it.
#pragma once

#include "host/model/model.hpp"

namespace rarenet {

/// Node 0 feeds the sources, is the only terminal, and reaches all nodes when nothing fails.
/// Every other node can be out. `one_way` is filled in.
struct SupplyModel : Model {
  /// For a network with sources, whose components have been checked.
  explicit SupplyModel(const Network& network);

  /// Whether service can pass along an arc's link from the node that it is listed at, and back.
  bool leads_on(Arc arc) const { return one_way[arc.link] == 0 || ends[arc.link].b == arc.to; }
  bool leads_back(Arc arc) const { return one_way[arc.link] == 0 || ends[arc.link].a == arc.to; }

  std::vector<NodeId> node_of;  ///< By node of the network; -1 for one that is never reached.
  bool is_directed = false;
  std::vector<double> repair_rates;  ///< By shock, for each hour. All 0 if any is missing.
  ShockId without_repair_time = -1;  ///< The first such.
  bool has_rates = true;  ///< Whether to find how often nodes go out, which needs all repair rates.
};

inline constexpr const char* kNoDemandForOutages =
    "outages take no --demand, since a shortfall belongs to no one node; drop it, or use rarenet "
    "estimate";
inline constexpr const char* kNoSourceForOutages =
    "no sources; name the nodes that feed the others with --sources S1,S2";

/// The probability that a node is out, and the rate for each hour at which it goes out.
struct NodeValue {
  Real out = 0;
  Real rate = 0;
  double error = 0;  ///< Relative, as is the next.
  double rate_error = 0;
};

}  // namespace rarenet
