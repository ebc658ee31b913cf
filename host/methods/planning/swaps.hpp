// Searches for a good plan by a pool's prices: sells a few purchases, and spends the money again.
#pragma once

#include "host/base/cancellation.hpp"
#include "host/methods/planning/pool_plan.hpp"
#include "kernels/core/random.hpp"

namespace rarenet {

struct Swapped {
  Basket best;
  double plans_compared = 0;
};

/// `start` may cost more than the budget. A cancellation returns the best so far.
Swapped search_by_swaps(const PoolTable& table, const Basket& start, double budget, int tries,
                        const StreamKey& key, Cancellation& cancellation);

}  // namespace rarenet
