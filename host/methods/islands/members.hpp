// Once a root is parted from all that rank before it: the nodes whose outage is charged to it. It
// reaches them, and no earlier node does.
#pragma once

#include <span>

#include "host/base/stream.hpp"
#include "host/methods/islands/island_flow.hpp"

namespace rarenet {

class IslandMembers {
 public:
  IslandMembers(const SupplyModel& model, const IslandFlow& flow);

  /// Finds them as they are if no open shock is present.
  void survey(NodeId root);
  const std::vector<NodeId>& usual() const { return usual_; }

  /// The shocks that could change them, and the probability that any is present.
  const std::vector<ShockId>& open_shocks() const { return open_; }
  double chance_of_any() const { return open_.empty() ? 0 : -std::expm1(-hazards_.back()); }

  struct Draw {
    std::vector<ShockId> present;
    std::vector<std::pair<NodeId, int>> changes;  ///< 1 for a node that joins, -1 if it leaves.
  };
  /// Of the open shocks, given that one is present.
  const Draw& draw(Stream& stream);

  double work() const { return static_cast<double>(work_); }

 private:
  bool is_up(LinkId link) const { return !flow_.is_down(link) && struck_[link] != state_; }
  template <class Admits>
  void flood(std::vector<NodeId>& found, Admits admits);
  void find(std::vector<NodeId>& members);

  const SupplyModel& model_;
  const IslandFlow& flow_;
  std::vector<double> rates_;  // By shock: -ln(1 - q).
  NodeId root_ = 0;
  std::vector<NodeId> region_;  // All that could be members, and the later nodes that reach those.
  std::vector<Arc> feeds_;      // Into the region, from earlier nodes.
  std::vector<NodeId> fed_;
  std::vector<NodeId> usual_;
  std::vector<NodeId> drawn_;
  std::vector<ShockId> open_;
  std::vector<double> hazards_;  // The running sum of their rates.
  Draw draw_;

  // Each holds the number of the state that last marked it.
  int64_t state_ = 0;
  int64_t surveyed_ = 0;
  std::vector<int64_t> struck_;
  std::vector<int64_t> listed_;
  std::vector<int64_t> seen_;
  std::vector<int64_t> in_region_;
  std::vector<int64_t> is_usual_;
  std::vector<int64_t> is_drawn_;
  int64_t work_ = 0;
};

}  // namespace rarenet
