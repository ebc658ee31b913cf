#include "host/analysis/planning/ledger.hpp"

namespace rarenet {
namespace {

template <class Known>
void keep_new(std::vector<Basket>& plans, const Known& known) {
  std::ranges::sort(plans);
  plans.erase(std::unique(plans.begin(), plans.end()), plans.end());
  std::erase_if(plans, [&](const Basket& plan) { return known.contains(plan); });
}

}  // namespace

bool Ledger::learn(std::vector<Basket> plans, const Context& context) {
  constexpr size_t kMostCuts = 400'000;  // Some 300 MB.
  keep_new(plans, learned_);
  std::vector<std::vector<PoolCut>> found(plans.size());
  const Options quiet{.seed = context.options.seed};
  if (pool_.cuts().size() < kMostCuts) {
    parallel_for(context, plans.size(), [&](size_t item, int) {
      found[item] = problem.cuts_of(
          plans[item], {quiet, context.cancellation, Device::kCpu, 1, Purpose::kTuning});
    });
  }
  for (size_t item = 0; item < plans.size(); ++item) {
    for (const PoolCut& cut : found[item]) {
      if (pool_.add(cut)) table_.reset();
    }
    learned_.insert(plans[item]);
  }
  return !plans.empty();
}

const PoolTable& Ledger::table() {
  if (!table_) {
    table_ = std::make_unique<PoolTable>(problem.levers, pool_, false);
    scales_ = std::make_unique<PoolPlan>(*table_);
  }
  return *table_;
}

double Ledger::listed_value(const Basket& plan) {
  table();
  ++plans_compared;
  scales_->set(plan);
  return scales_->value();
}

std::vector<Basket> Ledger::leaders(double budget, size_t count) {
  std::vector<std::tuple<double, double, const Basket*>> ranked;
  for (const Basket& plan : learned_) {
    if (fits(cost(plan), budget)) ranked.emplace_back(listed_value(plan), cost(plan), &plan);
  }
  std::ranges::stable_sort(ranked, {},
                           [](const auto& each) { return std::pair(get<0>(each), get<1>(each)); });
  std::vector<Basket> best;
  for (size_t i = 0; i < std::min(count, ranked.size()); ++i) best.push_back(*get<2>(ranked[i]));
  return best;
}

Price Ledger::run_for(const Basket& plan, double rel_error, bool is_confirmed, bool has_all_threads,
                      const Context& context) const {
  constexpr double kMostSeconds = 5;
  const Priced priced =
      problem.price(plan,
                    {.device = "cpu",
                     .rel_error = rel_error,
                     .time_limit = kMostSeconds,
                     .seed = ~context.options.seed,
                     .threads = has_all_threads ? context.threads : 1,
                     .cross_check = false,
                     .interrupted = [&] { return context.cancellation.requested(); },
                     .frequency = false},
                    is_confirmed);
  if (priced.run.stopped_by == StopReason::kInterrupt) throw Cancelled();
  return {priced.value.value_or(1), priced.run.relative_error.value_or(1),
          priced.run.trusted && priced.value};
}

void Ledger::price_all(std::vector<Basket> plans, const Context& context) {
  keep_new(plans, prices_);
  std::vector<std::optional<Price>> found(plans.size());
  until_cancelled([&] {
    parallel_for(context, plans.size(), [&](size_t item, int) {
      found[item] = run_for(plans[item], context.options.rel_error.value_or(0.01) / 2, true,
                            plans.size() == 1, context);
    });
  });
  for (size_t item = 0; item < plans.size(); ++item) {
    if (found[item]) prices_.emplace(plans[item], *found[item]);
  }
  if (std::ranges::any_of(found, [](const auto& price) { return !price; })) throw Cancelled();
}

const Price& Ledger::price(const Basket& plan, const Context& context) {
  if (!prices_.contains(plan)) price_all({plan}, context);
  return prices_.at(plan);
}

bool Ledger::is_better(const Basket& plan, const Basket& other) {
  const Price& a = prices_.at(plan);
  const Price& b = prices_.at(other);
  const double error = 2 * std::hypot(a.error, b.error);
  if (a.is_trusted && b.is_trusted && std::abs(a.value - b.value) > (error + 1e-12) * b.value)
    return a.value < b.value;
  // Nor can a pool that lacks many small losses overrule prices, even untrusted ones.
  const auto is_beyond_pool = [&](const Basket& each, const Price& its_price) {
    return listed_value(each) < std::log(kLeastInPool * its_price.value);
  };
  if (error > 0 && problem.is_of_flow() && (is_beyond_pool(plan, a) || is_beyond_pool(other, b)))
    return a.value < b.value * (1 - error);
  if (error > 0 && learned_.contains(plan) && learned_.contains(other))
    return listed_value(plan) < listed_value(other);
  return error > 0 ? a.is_trusted && a.value < b.value : cost(plan) < cost(other);
}

}  // namespace rarenet
