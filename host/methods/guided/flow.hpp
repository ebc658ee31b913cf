// The most probable cut, as a maximum flow with capacities -ln q that is repaired, not recomputed,
// when an element's fate is decided.
#pragma once

#include <vector>

#include "host/methods/guided/journal.hpp"
#include "host/model/elements.hpp"

namespace rarenet {

/// Capacities are whole numbers, so a flow's value does not depend on how it was found.
using Capacity = int64_t;

/// Each element is one edge, made of arcs 2e and 2e + 1.
struct FlowNetwork {
  FlowNetwork(const Model& model, const Elements& elements);

  static constexpr Capacity kUnbounded = Capacity{1} << 60;
  static constexpr double kUnitsPerNat = 1 << 24;

  /// The probability of a cut of this capacity.
  static Real probability(Capacity cut) {
    return cut >= kUnbounded ? 0
                             : to_real(Scaled::from_log(static_cast<double>(-cut) / kUnitsPerNat));
  }

  std::vector<int> heads;  ///< By arc.
  std::vector<Capacity> capacities;
  Lists<int> arcs_from;
  std::vector<int> sources;  ///< By terminal: where a flow from it starts, and one to it ends.
  std::vector<int> sinks;
};

/// Scratch space, which the flows of one thread share.
struct FlowWorkspace {
  explicit FlowWorkspace(const FlowNetwork& network);

  std::vector<int> queue;
  std::vector<int> reached_by;
  std::vector<uint64_t> marks;
  uint64_t mark = 0;
  Journal<Capacity> journal;
};

/// A maximum flow between two terminals. Every change goes through the workspace's journal.
class MaximumFlow {
 public:
  MaximumFlow(const FlowNetwork& network, NodeId from_terminal, NodeId to_terminal,
              FlowWorkspace& workspace);

  /// FlowNetwork::kUnbounded once elements that cannot fail join the two.
  Capacity value() const { return value_; }
  /// Whether an element is in the minimum cut that is kept.
  bool is_cut(int element) const;

  void fail(int element, FlowWorkspace& workspace);
  void make_perfect(int element, FlowWorkspace& workspace);

 private:
  bool on_source_side(int node) const { return (source_side_[node / 64] >> node % 64 & 1) != 0; }
  /// Sends up to `amount` along residual paths, and returns how much went. If less than all,
  /// what the last search reached becomes the source side.
  Capacity push(int from, int to, Capacity amount, FlowWorkspace& workspace);
  bool search(int from, int to, FlowWorkspace& workspace);
  void augment(FlowWorkspace& workspace);

  const FlowNetwork* network_;
  int source_;
  int sink_;
  Capacity value_ = 0;
  std::vector<Capacity> residual_;
  std::vector<Capacity> source_side_;  // A bit for each node.
};

/// The shocks of the best cut between successive terminals. Groups are not weighed, so it is the
/// most probable one only without them. Empty if links that fail only with groups join them all.
/// Looks at no more than `most_pairs` pairs.
std::vector<ShockId> most_probable_cut(const Model& model, int most_pairs = 1 << 30);

}  // namespace rarenet
