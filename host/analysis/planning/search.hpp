// The stages of the search for a plan. Each keeps `best` up to date, and may throw Cancelled.
#pragma once

#include "host/analysis/planning/ledger.hpp"

namespace rarenet {

class PlanSearch {
 public:
  /// With a target, which is a probability, the budget is what the best plan so far leaves open.
  PlanSearch(Ledger& ledger, std::optional<double> budget, std::optional<Real> target);

  /// The most gain for its cost at each step. A cancellation finishes it by the pool as it is.
  void buy_greedily(const Context& context);
  /// Swaps by the pool, and learns the cuts of what looks best, until that finds nothing new.
  void improve(const Context& context);
  /// For a flow, where the pool lacks much of the value.
  void search_roughly(const Context& context);
  /// Gives the leaders their true prices.
  void settle(const Context& context);
  void prove(const Context& context);
  /// Sells what makes no difference.
  void trim(const Context& context);
  void trace_frontier(const Context& context);

  Basket best;
  std::optional<Basket> greedy;
  bool is_proven = false;

 private:
  double budget() const;
  bool meets_target(const Price& price) const;
  void offer(const Basket& plan, const Context& context);
  std::optional<Basket> greedy_step(const Basket& plan);
  void swap_within(double money, int patience, const Context& context);
  void report(const char* stage, const Context& context) const;

  Ledger& ledger_;
  std::optional<double> budget_;
  std::optional<Real> target_;
  std::vector<Basket> found_roughly_;
  uint64_t searches_ = 0;
};

}  // namespace rarenet
