// The tree of decisions that ends in every way of parting one root from the nodes before it.
//
// A branch's promise is its probability times a few times that of its likeliest cut. Branches that
// promise at least the grain are all followed. The others play Russian roulette, so that the sum
// stays unbiased and a survivor promises just the grain.
#pragma once

#include "host/methods/islands/cluster_sums.hpp"
#include "host/methods/islands/members.hpp"
#include "host/methods/islands/ranking.hpp"

namespace rarenet {

struct LikelyFailure {
  std::vector<ShockId> shocks;
  Real value = 0;  ///< Its probability, times any worth that it puts out.
};

struct TreeTask {
  NodeId root;
  double log_grain;
  double log_draw;  ///< What one draw of the members is worth. Infinite for no draws.
  StreamKey key;
  double most_work;
  /// The failures whose value is above this are listed.
  Real least_listed = std::numeric_limits<Real>::infinity();
};

struct TreeYield {
  std::vector<std::pair<int, SampledSum>> sums;
  std::vector<LikelyFailure> listed;
  double work = 0;
  uint64_t leaves = 0;
};

struct TreeTooLarge {};

class IslandTree {
 public:
  /// `worth` is by node. With `with_costs`, each shock gets the worth that it puts out.
  IslandTree(const SupplyModel& model, const Causes& causes, const Ranking& ranking,
             const std::vector<double>& worth, bool with_costs, Cancellation& cancellation);

  // Where each quantity is among the sums.
  static int out_index(NodeId node) { return 2 * node; }
  static int rate_index(NodeId node) { return 2 * node + 1; }
  static int cost_index(const Model& model, ShockId shock) { return 2 * model.nodes + shock; }

  /// Throws TreeTooLarge or Cancelled, after which the object is of no more use.
  TreeYield grow(const TreeTask& task);

 private:
  struct Branch {
    double log_weight = 0;
    /// The repair rates of the present shocks, less the failure rates of the absent ones. Its mean
    /// over the states in which a node is out gives the rate of its outages.
    double score = 0;
    IslandFlow::Barrier barrier{};
  };
  struct ShockTerms {
    double log_present;
    double log_absent;
    double odds;
  };

  double work() const { return flow_.work() + members_.work(); }
  double log_hope(Weight least) const;
  bool survives(Branch& branch, Weight least, double margin);
  void follow(Branch& branch, bool may_be_dropped);
  void split(Branch& branch, ShockId shock, Weight least_left);
  void add_leaf(const Branch& branch);
  void add_draws(const Branch& branch);
  double add_node(NodeId node, Real weight, double score);
  void add_decided_costs(Real worth);

  const SupplyModel& model_;
  const std::vector<double>& worth_;
  bool with_costs_;
  Cancellation& cancellation_;
  IslandFlow flow_;
  IslandMembers members_;
  ClusterSums sums_;
  std::vector<ShockTerms> terms_;
  double ways_per_nat_ = 0;

  TreeTask task_{};
  TreeYield yield_;
  std::optional<Stream> stream_;
  std::vector<std::pair<ShockId, bool>> decided_;
  int depth_ = 0;
  double next_poll_ = 0;
};

}  // namespace rarenet
