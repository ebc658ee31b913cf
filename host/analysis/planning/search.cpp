#include "host/analysis/planning/search.hpp"

#include <fmt/core.h>

#include "host/analysis/planning/rough_search.hpp"
#include "host/methods/planning/branching.hpp"
#include "host/methods/planning/swaps.hpp"

namespace rarenet {
namespace {

/// With more candidates, a proof is seldom within reach, so the swaps must do the work.
constexpr size_t kFewCandidates = 40;
constexpr size_t kPlansAtOnce = 4;

}  // namespace

PlanSearch::PlanSearch(Ledger& ledger, std::optional<double> budget, std::optional<Real> target)
    : best(ledger.problem.catalogue.purchases.size(), static_cast<char>(target.has_value())),
      ledger_(ledger),
      budget_(budget),
      target_(target) {}

double PlanSearch::budget() const { return budget_ ? *budget_ : ledger_.cost(best) * (1 - 1e-9); }

/// A sampled price must leave room for its error.
bool PlanSearch::meets_target(const Price& price) const {
  return price.is_trusted && price.value * (1 + 2 * price.error - 1e-12) <= *target_;
}

void PlanSearch::report(const char* stage, const Context& context) const {
  if (!context.options.on_progress) return;
  context.options.on_progress(
      {.stage = fmt::format("{}: {:.2g} plans compared, {} priced", stage, ledger_.plans_compared,
                            ledger_.prices().size())});
}

void PlanSearch::offer(const Basket& plan, const Context& context) {
  if (!fits(ledger_.cost(plan), budget()) || plan == best) return;
  const Price& price = ledger_.price(plan, context);
  ledger_.price(best, context);
  if (target_ ? meets_target(price) : ledger_.is_better(plan, best)) best = plan;
}

/// The plan with one more purchase that gains most for its cost, if any gains.
std::optional<Basket> PlanSearch::greedy_step(const Basket& plan) {
  const std::vector<double>& costs = ledger_.problem.levers.costs;
  PoolPlan priced(ledger_.table());
  priced.set(plan);
  std::vector<double> hopes;
  const double value = priced.gains(hopes);
  const auto per_cost = [&](double gain, int purchase) {
    return gain / (costs[purchase] + 1e-200);
  };
  std::vector<int> order = indices(count_of(plan));
  std::ranges::stable_sort(order, std::greater<>(),
                           [&](int purchase) { return per_cost(hopes[purchase], purchase); });
  std::optional<Basket> step;
  double best_gain = 0;
  size_t gainers = 0;
  for (const int purchase : order) {
    if (gainers >= kPlansAtOnce && per_cost(hopes[purchase], purchase) <= best_gain) break;
    if (hopes[purchase] <= 0 || (budget_ && !fits(ledger_.cost(plan) + costs[purchase], *budget_)))
      continue;
    priced.set(purchase, true);
    const double gain = -std::expm1(priced.value() - value);
    if (gain > 1e-7 && (gainers++ == 0 || per_cost(gain, purchase) > best_gain)) {
      best_gain = per_cost(gain, purchase);
      step = priced.choice();
    }
    priced.set(purchase, false);
  }
  ledger_.plans_compared += count_of(plan);
  return step;
}

void PlanSearch::buy_greedily(const Context& context) {
  Basket plan(best.size());
  const auto learns = [&](const std::vector<Basket>& plans) {
    bool has_learned = false;
    until_cancelled([&] { has_learned = ledger_.learn(plans, context); });
    return has_learned;
  };
  learns({plan});
  while (!target_ || ledger_.listed_value(plan) > std::log(*target_)) {
    report("buying greedily", context);
    std::optional<Basket> step = greedy_step(plan);
    // The pool is hopeful about a plan until it has that plan's own cuts.
    while (step && learns({*step})) step = greedy_step(plan);
    if (!step) break;
    plan = *step;
  }
  greedy = plan;
  if (!target_) best = plan;
}

void PlanSearch::swap_within(double money, int patience, const Context& context) {
  const int tries = std::clamp(4 * count_of(best), 60, 600);
  std::vector<Basket> leader = ledger_.leaders(money, 1);
  for (int idle = 0; idle < patience;) {
    report("swapping", context);
    const PoolTable& table = ledger_.table();
    std::vector<Swapped> found(std::max<size_t>(kPlansAtOnce, context.threads));
    parallel_for(context, found.size(), [&](size_t item, int) {
      // Every other search starts from the best plan, even if that costs too much.
      const Basket& start = item % 2 == 0 && !leader.empty() ? leader[0] : best;
      found[item] = search_by_swaps(table, start, money, tries,
                                    context.aside(Purpose::kTuning).key().at(searches_ + item),
                                    context.cancellation);
    });
    searches_ += found.size();
    const double before = leader.empty() ? 0 : ledger_.listed_value(leader[0]);
    std::vector<Basket> plans;
    for (Swapped& each : found) {
      ledger_.plans_compared += each.plans_compared;
      if (leader.empty() || ledger_.listed_value(each.best) < before - 1e-6)
        plans.push_back(std::move(each.best));
    }
    idle = ledger_.learn(plans, context) ? 0 : idle + 1;
    plans.insert(plans.end(), leader.begin(), leader.end());
    if (!plans.empty())
      leader = {std::ranges::min(plans, {},
                                 [&](const Basket& plan) { return ledger_.listed_value(plan); })};
  }
}

void PlanSearch::improve(const Context& context) {
  const int patience = best.size() <= kFewCandidates ? 2 : 16;
  if (!target_) return swap_within(*budget_, patience, context);
  if (greedy) offer(*greedy, context);
  // Halves the gap between a budget that fell short and the best cost, and at the end tries harder.
  for (double short_budget = 0; ledger_.cost(best) > 0;) {
    const bool is_close = short_budget > 0.97 * budget();
    const double money = is_close ? budget() : (short_budget + budget()) / 2;
    swap_within(money, is_close ? patience / 2 : 1, context);
    const Basket before = best;
    for (const Basket& plan : ledger_.leaders(money, 2)) offer(plan, context);
    if (best == before && is_close) return;
    if (best == before) short_budget = money;
  }
}

void PlanSearch::search_roughly(const Context& context) {
  if (!ledger_.problem.is_of_flow() || ledger_.problem.index_scale()) return;
  report("trying purchases", context);
  const std::vector<Basket> leaders = ledger_.leaders(budget(), 1);
  RoughSearch search(ledger_, budget(), target_, context);
  until_cancelled([&] { search.run(target_ || leaders.empty() ? best : leaders[0]); });
  found_roughly_ = search.found();
}

void PlanSearch::settle(const Context& context) {
  std::vector<Basket> plans = ledger_.leaders(budget(), target_ ? 1 : 2 * kPlansAtOnce);
  // The pool cannot be believed where a rough search was needed.
  if (!found_roughly_.empty()) plans = found_roughly_;
  // With no time for prices, the search's choice stands.
  if (!target_ && !plans.empty() &&
      (!found_roughly_.empty() || ledger_.listed_value(plans[0]) < ledger_.listed_value(best)))
    best = plans[0];
  if (greedy) plans.push_back(*greedy);
  ledger_.price_all(plans, context);
  for (const Basket& plan : plans) offer(plan, context);
}

void PlanSearch::prove(const Context& context) {
  double most_work = best.size() <= kFewCandidates ? 2e10 : 1e9;
  const size_t most_prices = best.size() <= kFewCandidates ? 200'000 : 3000;
  for (size_t most_surprises = 4; !target_ || ledger_.cost(best) > 0; most_surprises *= 2) {
    const double money = budget();
    const Price own = ledger_.price(best, context);
    if (own.value == 0 && own.error == 0 && !target_) break;
    if (!own.is_trusted) return;
    std::vector<Basket> surprises;
    bool has_doubt = false;
    BranchingJudge judge;
    judge.goal = [&] {
      const Price& price = ledger_.prices().at(best);
      const Real goal = target_ ? *target_ : price.value * (1 - std::min(price.error, 0.5) - 1e-9);
      return static_cast<double>(std::log(std::max(goal, 1e-4900L)));
    };
    judge.rules_out = [&](const Basket& plan) {
      const bool is_new = !ledger_.prices().contains(plan);
      if (is_new) report("proving", context);
      const Price price = ledger_.price(plan, context);
      offer(plan, context);
      if (is_new && ledger_.listed_value(plan) < std::log(0.9 * price.value))
        surprises.push_back(plan);
      has_doubt = has_doubt || (!price.is_trusted && fits(ledger_.cost(plan), money));
      return price.is_trusted && std::log(price.value * (1 - 2 * price.error)) > judge.goal();
    };
    judge.wants_to_stop = [&] {
      return has_doubt || ledger_.prices().size() > most_prices ||
             surprises.size() >= most_surprises || budget() < money;
    };
    const Branched branched =
        branch_and_bound(PoolTable(ledger_.problem.levers, ledger_.pool(), true), money, judge,
                         most_work, context.cancellation);
    ledger_.plans_compared += branched.plans_compared;
    most_work -= branched.work;
    if (has_doubt) return;
    if (branched.is_complete && budget() == money) break;
    if (most_work <= 0 || ledger_.prices().size() > most_prices) return;
    ledger_.learn(surprises, context);
  }
  is_proven = true;
}

void PlanSearch::trim(const Context& context) {
  if (target_) return;
  ledger_.learn({best}, context);
  for (size_t purchase = best.size(); purchase-- > 0;) {
    Basket without = best;
    without[purchase] = 0;
    const auto looks_the_same = [&] {
      return !(ledger_.listed_value(without) > ledger_.listed_value(best) + 1e-7);
    };
    if (best[purchase] == 0 || !looks_the_same()) continue;
    ledger_.learn({without}, context);
    if (!looks_the_same()) continue;
    const Price with = ledger_.price(best, context);
    const Price& price = ledger_.price(without, context);
    if (price.is_trusted &&
        price.value <= with.value * (1 + 1e-12 + 2 * std::hypot(price.error, with.error)))
      best = without;
  }
}

void PlanSearch::trace_frontier(const Context& context) {
  constexpr int kSteps = 8;
  Cancellation for_swaps(context.cancellation, context.cancellation.seconds_left() / 2);
  until_cancelled([&] {
    for (int step = 1; step < kSteps; ++step)
      swap_within(ledger_.cost(best) * step / kSteps, 1, context.until(for_swaps));
  });
  std::vector<Basket> plans;
  for (int step = 1; step < kSteps; ++step)
    std::ranges::copy(ledger_.leaders(ledger_.cost(best) * step / kSteps, 1),
                      std::back_inserter(plans));
  ledger_.price_all(plans, context);
}

}  // namespace rarenet
