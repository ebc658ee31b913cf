// How unlikely it is at least that one node is parted from all that rank before it: a flow with
// capacities -ln q, which is repaired as shocks are decided and can be rolled back.
#pragma once

#include "host/criteria/likely_cuts.hpp"
#include "host/model/causes.hpp"
#include "host/model/supply.hpp"

namespace rarenet {

/// The flow runs from the root against the direction of service. A node that can fail is two
/// vertices, with a pair of arcs between them. Where a link goes down, its flow is left as an
/// excess at one end and a deficit at the other, so that a repair is local (Kohli and Torr).
class IslandFlow {
 public:
  /// A flow above this shows that no shocks can part the root.
  static constexpr Weight kNever = Weight{1} << 51;
  static constexpr int kUnranked = 1 << 30;
  /// Pairs of arcs that together part the root.
  using Barrier = std::vector<int>;

  IslandFlow(const SupplyModel& model, const Causes& causes);

  void set_rank(NodeId node, int rank) { ranks_[exits_[node]] = rank; }
  int rank_of(NodeId node) const { return ranks_[exits_[node]]; }
  /// With nothing decided. The flow ends at the nodes whose rank is lower than the root's.
  void start(NodeId root);

  struct Mark {
    size_t changes;
    size_t excesses;
    size_t loaded;
  };
  Mark mark() const { return {changes_.size(), excesses_.size(), loaded_.size()}; }
  void roll_back(const Mark& mark);

  void decide(ShockId shock, bool is_present);
  bool is_open(ShockId shock) const { return is_decided_[shock] == 0; }
  bool is_down(LinkId link) const { return is_down_[link] != 0; }
  Weight weight_of(ShockId shock) const { return weights_[shock]; }

  /// Augments until the flow is above `level`, or else is a maximum one: then it returns true, and
  /// `barrier` is a lightest one. It may hold an earlier barrier, which saves a search.
  bool raise(Weight level, Barrier& barrier);
  Weight value() const { return value_; }
  /// The likeliest open shock that would close the pair, or -1 if it is closed.
  ShockId closer_of(int pair) const;

  /// The most that the value would fall if the shock were present.
  Weight loss_to(ShockId shock);

  struct Overload {
    std::vector<ShockId> groups;  ///< The open ones that carry more than their weight.
    Weight least;                 ///< No cut weighs less, even with them.
  };
  Overload overload();

  /// The links of a shortest way that is not down, from the root to a node of lower rank.
  std::vector<LinkId> way_out();

  /// Arcs looked at so far.
  double work() const { return static_cast<double>(work_); }

 private:
  struct Step {
    int arc;  // Arcs 2p and 2p + 1 are the two directions of pair p.
    int to;
  };
  struct Pair {
    Range<ShockId> shocks;
    LinkId link;  // -1 for a node's.
    bool is_two_way;
  };

  void set(int64_t& place, int64_t value) {
    changes_.emplace_back(&place, std::exchange(place, value));
  }
  Weight capacity_of(int arc) const {
    return arc % 2 == 0 || pairs_[arc / 2].is_two_way ? capacities_[arc / 2] : 0;
  }
  Weight room(int arc) const {
    return capacity_of(arc) - (arc % 2 == 0 ? flows_[arc / 2] : -flows_[arc / 2]);
  }
  bool is_sink(int vertex) const { return ranks_[vertex] < root_rank_; }
  void send(int arc, Weight amount);
  void add_balance(int vertex, Weight amount);
  void close(int pair);
  template <class IsOpen, class IsGoal>
  int search(bool from_excesses, IsOpen is_open, IsGoal is_goal);

  const SupplyModel& model_;
  const Causes& causes_;
  std::vector<Weight> weights_;
  std::vector<int> exits_;  // By node. Its entrance has its own number.
  std::vector<int> ranks_;  // By vertex.
  std::vector<int> heads_;
  std::vector<Pair> pairs_;
  Lists<Step> steps_;
  Lists<int> pairs_of_link_;
  Lists<int> pairs_of_shock_;
  int root_ = 0;
  int root_rank_ = 0;

  // What is rolled back.
  std::vector<std::pair<int64_t*, int64_t>> changes_;
  std::vector<Weight> capacities_;
  std::vector<Weight> flows_;
  std::vector<Weight> balances_;
  std::vector<int64_t> is_decided_;
  std::vector<int64_t> is_down_;
  std::vector<int64_t> is_loaded_;
  std::vector<int> excesses_;
  std::vector<ShockId> loaded_;  // The groups that have carried flow.
  Weight value_ = 0;             // What the sinks take, less the deficits.

  std::vector<int> queue_;
  std::vector<int> reached_by_;
  std::vector<int64_t> stamps_;
  int64_t stamp_ = 0;
  std::vector<Weight> inflows_;
  int64_t work_ = 0;
};

}  // namespace rarenet
