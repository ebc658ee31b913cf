// All that a search has found out about plans: the pool of their cuts, and their true prices.
#pragma once

#include <set>

#include "host/analysis/planning/problem.hpp"
#include "host/methods/planning/pool_plan.hpp"

namespace rarenet {

struct Price {
  Real value = 1;
  double error = 0;
  bool is_trusted = false;
};

/// A pool with less than this part of a plan's value is no guide to it.
inline constexpr double kLeastInPool = 0.7;

class Ledger {
 public:
  explicit Ledger(const PlanningProblem& its_problem) : problem(its_problem) {}

  /// Adds the plans' likely cuts to the pool. False if all had been looked at. Throws Cancelled.
  bool learn(std::vector<Basket> plans, const Context& context);
  const CutPool& pool() const { return pool_; }
  /// Valid until the next learn().
  const PoolTable& table();
  /// The logarithm of a plan's value by the pool.
  double listed_value(const Basket& plan);
  /// Of the plans that have been looked at and are within the budget, the best by the pool.
  std::vector<Basket> leaders(double budget, size_t count);

  // These run on random numbers that the result does not use, and throw Cancelled.
  /// It is not kept.
  Price run_for(const Basket& plan, double rel_error, bool is_confirmed, bool has_all_threads,
                const Context& context) const;
  void price_all(std::vector<Basket> plans, const Context& context);
  const Price& price(const Basket& plan, const Context& context);
  const std::map<Basket, Price>& prices() const { return prices_; }
  /// Both have been priced. Where the prices cannot tell, the pool does.
  bool is_better(const Basket& plan, const Basket& other);

  double cost(const Basket& plan) const { return cost_of(problem.catalogue, plan); }

  const PlanningProblem& problem;
  double plans_compared = 0;

 private:
  CutPool pool_;
  std::unique_ptr<PoolTable> table_;
  std::unique_ptr<PoolPlan> scales_;
  std::set<Basket> learned_;
  std::map<Basket, Price> prices_;
};

}  // namespace rarenet
