// The cuts that were likely under any plan that has been looked at, in a form that prices them
// under every other. Their sum is close for the plans that were looked at, and hopeful for the
// rest.
#pragma once

#include <map>

#include "host/methods/planning/levers.hpp"

namespace rarenet {

/// Failures of the network as it stands that bring it down, unless a rescue across them works.
struct PoolCut {
  struct Member {
    int lever;
    /// Above 0 for a link's reduced state, which no purchase makes less likely.
    Weight state_weight = 0;
    double leaves = 0;

    auto operator<=>(const Member&) const = default;
  };

  std::vector<Member> members;  ///< Sorted.
  int piece = 0;                ///< Tells apart the separate parts that the members put out.
  double worth = 1;
  /// Each is the rescues that cross one way of parting the network. The likeliest counts.
  std::vector<std::vector<int>> crossings{};
};

class CutPool {
 public:
  /// True if anything in it was new.
  bool add(const PoolCut& cut);
  const std::vector<PoolCut>& cuts() const { return cuts_; }

 private:
  std::vector<PoolCut> cuts_;
  std::map<std::pair<std::vector<PoolCut::Member>, int>, size_t> places_;
};

/// A pool laid out for pricing. A variant is a cut with one of its crossings.
struct PoolTable {
  /// With `for_bounds`, each cut counts only as far as no rarer one holds, so that the sum is never
  /// above a plan's true value.
  PoolTable(const Levers& all_levers, const CutPool& pool, bool for_bounds);

  const Levers& levers;
  std::vector<int> first_variants{0};        ///< By cut, and one more.
  std::vector<Weight> own_weights;           ///< By variant, with nothing bought.
  Lists<int> levers_of;                      ///< By variant: those that a purchase pulls.
  Lists<int> variants_of;                    ///< By lever.
  Lists<std::pair<int, Weight>> pullers_of;  ///< By lever: purchases, with their weights.
};

}  // namespace rarenet
