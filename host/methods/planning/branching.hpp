// Goes through every plan within a budget, but for those that certainly do not get below a goal.
#pragma once

#include <functional>

#include "host/base/cancellation.hpp"
#include "host/methods/planning/pool_plan.hpp"

namespace rarenet {

struct BranchingJudge {
  /// The logarithm of the value to get below. It may fall as plans are looked at.
  std::function<double()> goal;
  /// Prices a plan, which may be beyond the budget. True if it is not below the goal.
  std::function<bool(const Basket&)> rules_out;
  std::function<bool()> wants_to_stop;
};

struct Branched {
  bool is_complete = false;
  double work = 0;
  double plans_compared = 0;
};

/// The table is one for bounds. Buying never makes a network worse, so only the plans that leave no
/// money for anything else are priced. Throws Cancelled.
Branched branch_and_bound(const PoolTable& table, double budget, const BranchingJudge& judge,
                          double most_work, Cancellation& cancellation);

}  // namespace rarenet
