// Turns the likely cuts of one plan into cuts for the pool, by finding the rescues across each.
#pragma once

#include "host/methods/planning/cut_pool.hpp"
#include "host/model/transport.hpp"

namespace rarenet {

/// A component of a plan's network that is down, or a link in a reduced state.
struct Failure {
  Shock shock;
  Amount leaves = 0;
};

class CrossingFinder {
 public:
  /// `bought` is `base` with the choice. With `worth`, by node of the base, a cut counts for the
  /// worth that it puts out, and otherwise for bringing the network down. All outlive the finder.
  CrossingFinder(const Network& base, const Network& bought, const Levers& levers,
                 const Basket& choice, const std::vector<double>* worth,
                 Cancellation& cancellation);

  /// For failures that are a cut.
  void add_cuts(const std::vector<Failure>& failures, std::vector<PoolCut>& cuts);

 private:
  void strike(const std::vector<Failure>& failures, PoolCut& cut);
  bool is_up(LinkId link) const;
  std::vector<NodeId> reach(std::vector<NodeId> nodes, bool forward, LinkId links_below,
                            std::vector<char>& is_reached) const;
  void add_pieces(PoolCut cut, const std::vector<char>& is_served,
                  std::vector<PoolCut>& cuts) const;
  void cross_shortfall(const std::vector<Failure>& failures, PoolCut& cut) const;
  void cross(std::vector<char> is_inside, double slack, PoolCut& cut) const;
  double brings(const Levers::Rescue& rescue, const std::vector<char>& is_inside) const;

  const Network& base_;
  const Network& bought_;
  const Levers& levers_;
  const Basket& choice_;
  const std::vector<double>* worth_;
  Cancellation& cancellation_;
  std::optional<Transport> transport_;
  Lists<Arc> arcs_;
  std::vector<int> levers_of_new_links_;

  // Of the failures in hand.
  std::vector<char> is_link_down_;
  std::vector<char> is_link_struck_;  // Down, or in a reduced state.
  std::vector<char> is_node_down_;
  std::vector<char> has_failed_;  // By lever, for the rescues among them.
};

}  // namespace rarenet
