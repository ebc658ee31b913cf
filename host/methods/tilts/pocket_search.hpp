// A search for pockets: sets of shocks that together lose flow in one place.
//
// Where a shortfall is the sum of scattered losses, the node sets are far too many to list, but the
// pockets that they are made of are not. They are taken from damaged states, and the best are
// varied by a shock at a time.
#pragma once

#include <queue>
#include <unordered_set>

#include "host/base/cancellation.hpp"
#include "host/base/host_scratch.hpp"
#include "host/criteria/boundary.hpp"
#include "host/criteria/flow/pseudoflow_start.hpp"
#include "host/methods/tilts/tilted_graph.hpp"

namespace rarenet {

/// A loss is a part of what must be lost for a shortfall, so it is at most 1.
struct Pocket {
  ShockList members;  ///< Two or more, sorted.
  double loss;
  double nats;  ///< -ln of the probability that all are present.
};

class PocketSearch {
 public:
  /// `log_value` is that of a rough unreliability. The arguments outlive the search, whose members
  /// throw Cancelled.
  PocketSearch(const Model& model, const PseudoflowStart& start, double log_value,
               Cancellation& cancellation);

  /// Takes the pockets of a state.
  void harvest(const ShockList& shocks);
  // Each of these goes on until work() is `most_work`.
  /// Small pockets, from draws at inflated probabilities.
  void harvest_plain_draws(Stream& stream, double most_work);
  /// Large ones, from minimum cuts.
  void harvest_minimum_cuts(const TiltedGraph& graph, Stream& stream, double most_work);
  /// Those that differ from the best by a shock.
  void vary(double most_work);

  /// By shock: what it loses alone.
  const std::vector<double>& losses() const { return losses_; }
  const std::vector<Pocket>& pockets() const { return pockets_; }
  /// About the logarithm of a pocket's odds in a failed state.
  double promise(double loss, double nats) const { return slope_ * std::min(loss, 1.0) - nats; }
  /// Takes a better rough value.
  void set_log_value(double log_value) { slope_ = -log_value; }
  /// In rough nanoseconds.
  double work() { return work_ + 4.0 * static_cast<double>(flow_->looks()); }

 private:
  double slack() const { return static_cast<double>(net_.delivered - model_.demand + 1); }
  double strike(const ShockList& shocks);
  std::vector<ShockList> pieces_of(const ShockList& shocks);
  void shrink(ShockList& piece);
  void consider(const ShockList& shocks, double to_exceed = 0);
  void add_neighbours(const ShockList& members, double loss);
  void add_swaps(const ShockList& members, size_t place);
  double total_nats(const ShockList& shocks) const;

  const Model& model_;
  PseudoflowView net_;
  HostScratch<Pseudoflow> flow_;
  double slope_;
  Cancellation& cancellation_;
  std::vector<double> nats_;  // By shock.
  ShockList struck_;
  std::vector<int> pieces_;  // By node.
  std::vector<double> losses_;
  std::vector<Pocket> pockets_;
  std::unordered_set<uint64_t> seen_;
  std::unordered_set<uint64_t> shrunk_;
  std::priority_queue<std::tuple<double, double, ShockList>> to_vary_;  // With promise and loss.
  int strikes_ = 0;
  double work_ = 0;
};

}  // namespace rarenet
