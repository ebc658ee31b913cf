#include "host/analysis/planning/rough_search.hpp"

namespace rarenet {
namespace {

constexpr double kRoughError = 0.02;

}  // namespace

std::vector<double> RoughSearch::values_of(const std::vector<Basket>& plans) {
  std::vector<double> values(plans.size());
  parallel_for(context_, plans.size(), [&](size_t item, int) {
    if (const auto known = values_.find(plans[item]); known != values_.end()) {
      values[item] = known->second;
    } else {
      const Price price =
          ledger_.run_for(plans[item], kRoughError, false, plans.size() == 1, context_);
      values[item] = static_cast<double>(std::log(std::max(price.value, 1e-4900L)));
    }
  });
  for (size_t item = 0; item < plans.size(); ++item)
    ledger_.plans_compared += values_.emplace(plans[item], values[item]).second ? 1 : 0;
  return values;
}

/// Adds the purchase that gains most for its cost, again and again. Gains change slowly, so after
/// the first round only those that last gained most are tried.
Basket RoughSearch::filled(Basket plan, int barred) {
  constexpr int kTriedAgain = 4;
  const std::vector<double>& costs = ledger_.problem.levers.costs;
  for (bool tries_all = gains_.empty(); !is_enough(plan);) {
    gains_.resize(plan.size());
    std::vector<int> open = indices(count_of(plan));
    std::erase_if(open, [&](int each) {
      return plan[each] != 0 || each == barred || !fits(ledger_.cost(plan) + costs[each], budget_);
    });
    std::ranges::stable_sort(open, std::greater<>(), [&](int each) { return gains_[each]; });
    const bool has_all = tries_all || count_of(open) <= kTriedAgain;
    if (!has_all) open.resize(kTriedAgain);
    std::vector<Basket> steps(open.size(), plan);
    for (size_t i = 0; i < open.size(); ++i) steps[i][open[i]] = 1;
    const double value = value_of(plan);
    const std::vector<double> values = values_of(steps);
    int best = -1;
    for (size_t i = 0; i < open.size(); ++i) {
      gains_[open[i]] = (value - values[i] - 3 * kRoughError) / (costs[open[i]] + 1e-200);
      if (gains_[open[i]] > (best < 0 ? 0 : gains_[best])) best = open[i];
    }
    if (best < 0 && has_all) break;
    // What was of no use may be, once another way to fail is the likeliest.
    tries_all =
        best < 0 ||
        (!has_all && value - value_of(steps[std::ranges::find(open, best) - open.begin()]) < 0.2);
    if (best >= 0) plan[best] = 1;
  }
  return plan;
}

void RoughSearch::run(const Basket& leader) {
  const std::vector<Basket> known{Basket(leader.size()), leader};
  const std::vector<double> values = values_of(known);
  const auto is_in_pool = [&](size_t i) {
    return ledger_.listed_value(known[i]) > values[i] + std::log(kLeastInPool);
  };
  if (is_in_pool(0) && is_in_pool(1)) {
    values_.clear();
    return;
  }
  const Basket greedy = filled(known[0], -1);
  if (!target_) filled(leader, -1);
  // Each purchase in turn is sold, and the money spent on others.
  for (int purchase = 0; purchase < count_of(greedy); ++purchase) {
    if (greedy[purchase] == 0) continue;
    Basket without = greedy;
    without[purchase] = 0;
    filled(std::move(without), purchase);
  }
}

std::vector<Basket> RoughSearch::found() const {
  constexpr size_t kMostFound = 3;
  std::vector<std::pair<double, Basket>> ranked;
  for (const auto& [plan, value] : values_) {
    if (fits(ledger_.cost(plan), budget_) && (!target_ || value < std::log(*target_)))
      ranked.emplace_back(target_ ? ledger_.cost(plan) : value, plan);
  }
  std::ranges::sort(ranked);
  std::vector<Basket> plans(std::min(ranked.size(), kMostFound));
  for (size_t i = 0; i < plans.size(); ++i) plans[i] = std::move(ranked[i].second);
  return plans;
}

}  // namespace rarenet
