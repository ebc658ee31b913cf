#include "host/methods/planning/swaps.hpp"

#include "host/base/stream.hpp"

namespace rarenet {
namespace {

class Swapper {
 public:
  Swapper(const PoolTable& table, double budget, const StreamKey& key)
      : plan(table), costs_(table.levers.costs), budget_(budget), stream_(key) {}

  /// Buys one at random, or sells some, and fills up. Returns the value.
  double shake() {
    const int count = count_of(costs_);
    int forced = uniform(stream_.next()) < 0.5 ? uniform_below(stream_, count) : -1;
    if (forced >= 0 && !fits(costs_[forced], budget_)) forced = -1;
    if (forced >= 0) plan.set(forced, true);
    std::vector<int> sold = sell(uniform_below(stream_, 4) + (forced < 0 ? 1 : 0), forced);
    // What was just sold would mostly be bought straight back.
    sold.resize(std::min<size_t>(sold.size(), 1));
    fill(uniform(stream_.next()), sold);
    return fill(0, {});
  }

  /// At least so many, and as many as the budget demands.
  std::vector<int> sell(int count, int kept) {
    std::vector<int> bought = indices(count_of(costs_));
    std::erase_if(bought,
                  [&](int purchase) { return plan.choice()[purchase] == 0 || purchase == kept; });
    std::vector<int> sold;
    while (!bought.empty() && (count_of(sold) < count || !fits(plan.cost(), budget_))) {
      std::swap(bought[uniform_below(stream_, count_of(bought))], bought.back());
      sold.push_back(bought.back());
      plan.set(bought.back(), false);
      bought.pop_back();
    }
    return sold;
  }

  /// Buys by gain for cost. A gain counts only each cut's likeliest crossing, so the first link of
  /// a route through new sites looks as good as the whole, and the next one does after it.
  double fill(double noise, const std::vector<int>& barred) {
    for (;;) {
      const double value = plan.gains(gains_);
      const double spent = plan.cost();
      compared += count_of(gains_);
      for (const int purchase : barred) gains_[purchase] = 0;
      int best = -1;
      double best_ratio = 0;
      for (int purchase = 0; purchase < count_of(gains_); ++purchase) {
        if (gains_[purchase] <= 0 || !fits(spent + costs_[purchase], budget_)) continue;
        const double ratio =
            gains_[purchase] * (1 - noise * uniform(stream_.next())) / (costs_[purchase] + 1e-200);
        if (ratio > best_ratio) std::tie(best, best_ratio) = std::pair(purchase, ratio);
      }
      if (best < 0) return value;
      plan.set(best, true);
    }
  }

  double chance() { return uniform(stream_.next()); }

  PoolPlan plan;
  double compared = 0;

 private:
  const std::vector<double>& costs_;
  double budget_;
  Stream stream_;
  std::vector<double> gains_;
};

}  // namespace

Swapped search_by_swaps(const PoolTable& table, const Basket& start, double budget, int tries,
                        const StreamKey& key, Cancellation& cancellation) {
  Swapper swapper(table, budget, key);
  swapper.plan.set(start);
  swapper.sell(0, -1);
  double current = swapper.fill(0, {});
  double lowest = current;
  Basket best = swapper.plan.choice();
  // Annealing, from a heat that differs between searches, since what a purchase gains does too.
  const double heat = 0.3 * std::pow(0.01, swapper.chance());
  for (int tried = 0; tried < tries && !start.empty() && !cancellation.requested(); ++tried) {
    const Basket before = swapper.plan.choice();
    const double value = swapper.shake();
    if (value < lowest - 1e-9) std::tie(lowest, best) = std::pair(value, swapper.plan.choice());
    if (value <= current - heat * (tries - tried) / tries * std::log(swapper.chance())) {
      current = value;
    } else {
      swapper.plan.set(before);
    }
  }
  return {best, swapper.compared};
}

}  // namespace rarenet
