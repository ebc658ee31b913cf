// A bound for searches among many overlapping groups, where a flow says little. Every cut meets
// every path of a varied pool, so it weighs at least as much as the cheapest way to meet that many.
#pragma once

#include <vector>

#include "host/criteria/connectivity/cut_flow.hpp"

namespace rarenet {

enum class Verdict : uint8_t { kUndecided, kDown, kUp };

class PathPool {
 public:
  /// The weights and verdicts are by shock, and outlive the pool.
  PathPool(const Model& model, const std::vector<Weight>& weights,
           const std::vector<Verdict>& verdicts);

  /// Starts afresh with paths from a terminal to any with a lower rank.
  void aim(NodeId terminal, const std::vector<int>& ranks);

  /// The pool as one branch of the search sees it.
  class View {
   public:
    /// The least weight that meets the unmet paths, if `with` is taken free of charge.
    Weight least_weight(ShockId with = -1) const;
    /// The undecided shocks that meet as many paths as a cut within `budget` must on average.
    std::vector<ShockId> promising(Weight budget) const;

   private:
    friend PathPool;
    struct Cover {
      ShockId shock;
      int paths;
      double paths_per_weight;
    };

    const PathPool* pool_ = nullptr;
    std::vector<int> unmet_;
    int seen_ = 0;               // How many of the pool's paths have been considered.
    int counted_ = 0;            // How many of the unmet paths the covers are of.
    std::vector<Cover> covers_;  // Best first.
    size_t sorted_ = 0;          // The rest are no better than the last of these.
  };

  /// For cuts of up to `budget` more, given the shocks that are down. `parent`, unless null, is the
  /// view before the last of those went down. Adds paths while few are left and no bound is
  /// reached.
  View view(View* parent, const std::vector<ShockId>& down, Weight budget);

  double work() const { return 2.0 * static_cast<double>(work_); }

 private:
  bool is_met(int path, ShockId shock) const;
  void catch_up(View& view, Range<ShockId> down);
  void count_in(int path);
  void rank_covers(View& view, Weight budget);
  bool add_path(const View& view, Weight budget);

  const Model& model_;
  const std::vector<Weight>& weights_;
  const std::vector<Verdict>& verdicts_;
  NodeId terminal_ = -1;
  const std::vector<int>* ranks_ = nullptr;
  Lists<ShockId> paths_;  // Each sorted.

  std::vector<int> counts_;  // By shock: the unmet paths that it meets.
  std::vector<float> prices_;
  std::vector<ShockId> counted_;
  std::vector<float> distance_;
  std::vector<Arc> back_;
  std::vector<NodeId> paid_at_;  // By shock: the node whose way in already has it.
  int64_t work_ = 0;
};

}  // namespace rarenet
