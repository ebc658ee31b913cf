#include "host/methods/planning/branching.hpp"

namespace rarenet {
namespace {

class Brancher {
 public:
  Brancher(const PoolTable& table, double budget, const BranchingJudge& judge, double most_work,
           Cancellation& cancellation)
      : plan(table),
        costs_(table.levers.costs),
        budget_(budget),
        judge_(judge),
        most_work_(most_work),
        cancellation_(cancellation) {}

  /// `cheapest_refused` is the least cost of what has been decided against. False if it gave up.
  bool explore(std::vector<int> allowed, double cheapest_refused) {
    const double spent = plan.cost();
    std::erase_if(allowed, [&](int purchase) { return !fits(spent + costs_[purchase], budget_); });
    for (bool has_priced_all = false;;) {
      if (++visited % 16 == 0) cancellation_.check();
      if (plan.work() > most_work_ || judge_.wants_to_stop()) return false;
      double rest = 0;
      for (const int purchase : allowed) rest += costs_[purchase];
      if (fits(spent + rest + cheapest_refused, budget_)) return true;
      const PoolPlan::Outlook outlook =
          plan.outlook(allowed, budget_ * (1 + 1e-12) - spent, judge_.goal());
      if (outlook.is_hopeless) return true;
      const bool affords_all = fits(spent + rest, budget_);
      // Where the pool nearly rules the branch out, the true price of buying it all may.
      if (affords_all ||
          (outlook.nearness > 0.7 && allowed.size() > 2 && !std::exchange(has_priced_all, true))) {
        Basket all = plan.choice();
        for (const int purchase : allowed) all[purchase] = 1;
        if (judge_.rules_out(all) || affords_all) return true;
      }
      std::erase(allowed, outlook.next);
      plan.set(outlook.next, true);
      if (!explore(allowed, cheapest_refused)) return false;
      plan.set(outlook.next, false);
      cheapest_refused = std::min(cheapest_refused, costs_[outlook.next]);
    }
  }

  PoolPlan plan;
  int64_t visited = 0;

 private:
  const std::vector<double>& costs_;
  double budget_;
  const BranchingJudge& judge_;
  double most_work_;
  Cancellation& cancellation_;
};

}  // namespace

Branched branch_and_bound(const PoolTable& table, double budget, const BranchingJudge& judge,
                          double most_work, Cancellation& cancellation) {
  Brancher brancher(table, budget, judge, most_work, cancellation);
  const bool is_complete = brancher.explore(indices(count_of(table.levers.costs)),
                                            std::numeric_limits<double>::infinity());
  return {is_complete, brancher.plan.work(), static_cast<double>(brancher.visited)};
}

}  // namespace rarenet
