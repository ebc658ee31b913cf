// A network's capacities, supplies and loads as one flow problem in whole units.
#pragma once

#include "host/model/max_flow.hpp"
#include "rarenet/network.hpp"
#include "rarenet/result.hpp"

namespace rarenet {

struct FlowEnds {
  std::vector<size_t> sources;
  std::vector<size_t> terminals;
};

/// With the defaults that `Network` describes. Either list may be empty.
FlowEnds flow_ends(const Network& network);

/// From target to source, if the link may be used that way.
inline std::optional<double> capacity_back(const Link& link) {
  return link.reverse_capacity ? link.reverse_capacity : link.capacity;
}
/// The greater of its capacities either way.
inline std::optional<double> widest_capacity(const Link& link) {
  return std::max(link.capacity, link.reverse_capacity);
}

/// What is wrong with a link's capacity or states, and the cure. Empty if nothing is.
std::string problem_with_capacity(const Link& link);
/// The same for a question with no source or no terminal.
std::string problem_with(const FlowEnds& ends);

/// For a network with a demand or with directions.
class Transport {
 public:
  /// Throws InputError for bad capacities, states, supplies, loads, ends or demand. Members
  /// that need a maximum flow throw Cancelled.
  Transport(const Network& network, Cancellation& cancellation);

  /// The network's links, then one from node 0 to each source, then one from each terminal to
  /// node 1, then those of any throttles. The network's node i is node i + 2, and the throttles'
  /// nodes come after those. There are no arcs.
  const Topology& graph() const { return graph_; }
  /// The least flow that is enough.
  Amount needed() const;
  Amount in_units(double amount) const;
  double unit() const { return unit_; }

  // Under a demand.
  /// As an amount, also if it was given as a share.
  double demand() const;
  Throughput throughput() const;

 private:
  void choose_unit();
  void add_link(LinkEnds ends, Amount capacity, bool one_way);
  void throttle(LinkId link, Amount forward, Amount backward);

  const Network& network_;
  Cancellation& cancellation_;
  FlowEnds ends_;
  double unit_ = 1;
  Topology graph_;
  std::vector<LinkId> throttled_;  // The network's link, for each link of a throttle.
};

}  // namespace rarenet
