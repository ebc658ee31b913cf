// Every node's likeliest cut, and the nodes in the order of those, the safest first.
#pragma once

#include "host/methods/islands/island_flow.hpp"

namespace rarenet {

class Ranking {
 public:
  /// A cancellation leaves it incomplete, with the cuts that are known by then.
  Ranking(const SupplyModel& model, const Causes& causes, Cancellation& cancellation);

  /// All nodes but the supply, once it is complete.
  const std::vector<NodeId>& order() const { return order_; }
  bool is_complete() const { return count_of(order_) + 1 == count_of(cut_of_); }
  /// Whether some node may have a likelier cut than the one named.
  bool was_cut_short() const { return was_cut_short_ || !is_complete(); }

  /// Empty for the supply.
  const std::vector<ShockId>& cut_of(NodeId node) const { return cuts_[cut_of_[node]].shocks; }
  /// The logarithm of that cut's probability.
  double log_cut_of(NodeId node) const {
    return static_cast<double>(-cuts_[cut_of_[node]].weight) / kWeightPerNat;
  }

 private:
  struct KnownCut {
    std::vector<ShockId> shocks;
    Weight weight;
  };
  class Builder;

  std::vector<NodeId> order_;
  std::vector<KnownCut> cuts_;
  std::vector<int> cut_of_;
  bool was_cut_short_ = false;
};

}  // namespace rarenet
