// Each terminal's chance of being out and its rate of outages, by whichever method suits.
#pragma once

#include "host/methods/islands/islands.hpp"

namespace rarenet {

struct NodeFindings {
  std::string method{};
  std::string reason{};
  std::vector<std::optional<NodeValue>> values{};  ///< By node of the model.
  std::vector<char> is_trusted{};
  std::vector<SampledSum> costs{};  ///< By shock, if they were asked for and there was time.
  uint64_t replications = 0;
};

/// A cancellation leaves out the values that were not found by then.
NodeFindings find_node_values(const Network& network, const SupplyModel& model,
                              const Causes& causes, const Ranking& ranking,
                              const IslandQuestion& question, const Context& context);

}  // namespace rarenet
