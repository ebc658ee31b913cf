// `islands`: every node's chance of being out, however rare, on a network of any width.
//
// An outage is charged to the safest of the nodes that it puts out together, its root. Each root
// has one tree, which is nearly always local, and the nodes behind a cut share its leaves.
#pragma once

#include "host/engine/context.hpp"
#include "host/methods/islands/tree.hpp"

namespace rarenet {

struct IslandQuestion {
  explicit IslandQuestion(const Model& model) : is_wanted(model.nodes), worth(model.nodes) {}

  /// The supply, and -1 for a node that is never reached, need no work.
  void want(NodeId node, double its_worth) {
    if (node <= 0) return;
    is_wanted[node] = 1;
    worth[node] += its_worth;
  }

  std::vector<char> is_wanted;  ///< By node.
  std::vector<double> worth;    ///< By node: its customers, say.
  double rel_error = 0.01;
  bool with_costs = false;
  /// An upper limit on a node's chance of being out, by some other method. If this is set, a node
  /// whose tree is huge, and whose outages are nothing to most others, is left to such a method.
  std::function<Real(NodeId)> limit_of{};
};

struct IslandEstimate {
  std::vector<NodeValue> values;  ///< By node. Empty until a pass is complete.
  std::vector<SampledSum> costs;  ///< By shock: the worth that is out because of it.
  uint64_t leaves = 0;
};

class IslandSampler {
 public:
  /// The ranking is complete. The arguments outlive this object.
  IslandSampler(const SupplyModel& model, const Causes& causes, const Ranking& ranking,
                const IslandQuestion& question, const Context& context);

  /// Makes finer and finer passes until every wanted node has the error. False if the trees are too
  /// large for that. After a cancellation, the estimate is that of the last whole pass.
  bool run();
  const IslandEstimate& estimate() const { return estimate_; }

  /// The wanted nodes that have been left to another method, and have no value here.
  const std::vector<NodeId>& left_out() const { return left_out_; }

  /// Those that one coarse pass finds to put out at least about this share of the worth, or else
  /// each node's likeliest cut.
  std::vector<LikelyFailure> likely_failures(double share);

 private:
  struct Pass {
    std::vector<SampledSum> sums;
    std::vector<LikelyFailure> listed{};
    double work = 0;
    uint64_t leaves = 0;
  };

  std::vector<double> least_in_reach(const std::vector<double>& values) const;
  Pass make_pass(double fineness, double most_work,
                 Real least_listed = std::numeric_limits<Real>::infinity());
  TreeYield grow(const TreeTask& task, int thread);
  std::vector<NodeId> in_reach_of(size_t rank) const;
  bool sets_aside(size_t rank);
  std::optional<std::vector<NodeId>> affected_by(size_t rank, Real chance) const;
  void note_rough(const Pass& pass);
  double accept(const Pass& pass, double fineness);

  const SupplyModel& model_;
  const Causes& causes_;
  const Ranking& ranking_;
  const IslandQuestion& question_;
  const Context& context_;
  std::vector<std::unique_ptr<IslandTree>> trees_;  // One for each thread.
  std::vector<double> log_cuts_;                    // By node.
  std::vector<double> log_rough_;                   // By node, from the pass before.
  enum class Standing : uint8_t { kUntried, kNeeded, kSetAside };
  std::vector<Standing> standings_;  // By root.
  std::vector<char> is_wanted_;      // By node: those of the question that are not left out.
  std::vector<NodeId> left_out_;
  std::vector<Real> missing_;  // By node: the most that the trees which are set aside would add.
  uint64_t passes_ = 0;
  IslandEstimate estimate_;
};

}  // namespace rarenet
