// The library's call for what to buy.
#include "rarenet/plan.hpp"

#include <fmt/core.h>

#include "host/analysis/experiment.hpp"
#include "host/analysis/planning/search.hpp"
#include "host/base/notation.hpp"
#include "host/model/names.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

/// What the last run gets after an interrupt, or beyond the time limit.
constexpr double kLastRunSeconds = 0.6;

void check_goal(const Goal& goal, const Options& options) {
  refuse_long_run_options(options, "plan");
  if (goal.budget.has_value() == goal.target.has_value())
    throw InputError(
        "give either --budget B, to spend at most that, or --target U, to get down to that");
  if (!(goal.budget.value_or(0) >= 0 && std::isfinite(goal.budget.value_or(0))))
    throw InputError("--budget must be a finite amount from 0 up");
  if (!(goal.target.value_or(0) >= 0) || (goal.objective == "unreliability" && goal.target > 1.0))
    throw InputError(
        "--target must be a probability, as in 1e-6 or 99.99%, or for saidi or eens an amount from "
        "0 up");
}

class PlanMaker {
 public:
  PlanMaker(const PlanningProblem& problem, const Goal& goal, const Context& context)
      : problem_(problem),
        context_(context),
        ledger_(problem),
        target_(goal.target
                    ? std::optional<Real>(target_limit(goal) / problem.index_scale().value_or(1))
                    : std::nullopt),
        search_(ledger_, goal.budget, target_),
        seconds_(context.options.time_limit.value_or(time_limit({}))) {
    result_.goal = goal;
  }

  PlanResult run() {
    // The runs that no search sees come first, so that bad options show at once.
    Options options = context_.options;
    options.importance = false;
    options.replications.reset();
    const Basket nothing(search_.best.size());
    const Priced before =
        price_afresh(nothing, options, std::max(0.15 * seconds_, kLastRunSeconds / 2));
    result_.before = priced_plan(nothing, before.value);
    if (!before.run.trusted)
      result_.warnings.emplace_back(
          "the value with nothing bought is not trusted; rarenet estimate tells why");
    if (target_ && before.run.trusted && before.value <= target_) {
      search_.best = nothing;
      search_.is_proven = true;
    } else {
      search();
    }
    const double left =
        context_.cancellation.interrupted() ? 0 : context_.cancellation.seconds_left();
    describe(price_afresh(search_.best, context_.options, std::max(left, kLastRunSeconds)));
    return std::move(result_);
  }

 private:
  Priced price_afresh(const Basket& plan, Options options, double seconds) const {
    options.time_limit = std::isfinite(seconds) ? std::optional(seconds) : std::nullopt;
    options.on_progress = {};
    options.frequency = options.curve = false;
    const Stopwatch clock;
    options.interrupted = [&] {
      return context_.cancellation.requested() && clock.seconds() > kLastRunSeconds;
    };
    return problem_.price(plan, options);
  }

  /// Each stage ends by a share of the time limit.
  void search() {
    const auto stage = [&](double until, const std::function<void(const Context&)>& work) {
      Cancellation cancellation(context_.cancellation,
                                until * seconds_ - context_.cancellation.seconds());
      until_cancelled([&] { work(context_.until(cancellation)); });
    };
    if (target_) stage(0.3, [&](const Context& limited) { check_reach(limited); });
    stage(0.35, [&](const Context& limited) { search_.buy_greedily(limited); });
    stage(0.6, [&](const Context& limited) { search_.improve(limited); });
    stage(0.6, [&](const Context& limited) { search_.search_roughly(limited); });
    stage(0.7, [&](const Context& limited) { search_.settle(limited); });
    stage(0.75, [&](const Context& limited) { search_.prove(limited); });
    stage(0.8, [&](const Context& limited) { search_.trim(limited); });
    stage(0.88, [&](const Context& limited) { search_.trace_frontier(limited); });
  }

  void check_reach(const Context& context) {
    const Price& all = ledger_.price(search_.best, context);
    if (!all.is_trusted || all.value * (1 - 2 * all.error - 1e-12) <= *target_) return;
    throw InputError(fmt::format(
        "--target {:g} is out of reach: all the candidates together, for {:.10g}, leave {}; raise "
        "it, or add candidates",
        target_limit(result_.goal), ledger_.cost(search_.best),
        scientific(to_magnitude(to_scaled(all.value * problem_.index_scale().value_or(1))))));
  }

  PricedPlan priced_plan(const Basket& choice, std::optional<Real> value) const {
    PricedPlan plan{{}, ledger_.cost(choice)};
    for (size_t index = 0; index < choice.size(); ++index) {
      const Purchase& purchase = problem_.catalogue.purchases[index];
      if (choice[index] != 0) plan.chosen.push_back({index, purchase.name, purchase.cost});
    }
    if (value) plan.unreliability = to_magnitude(to_scaled(*value));
    if (value && problem_.index_scale())
      plan.index = static_cast<double>(*value * *problem_.index_scale());
    return plan;
  }

  /// The priced plans that no cheaper one matches, between nothing and the best.
  void add_frontier(const Priced& last) {
    std::vector<std::tuple<double, Real, const Basket*>> priced;
    for (const auto& [plan, price] : ledger_.prices()) {
      if (price.is_trusted) priced.emplace_back(ledger_.cost(plan), price.value, &plan);
    }
    std::ranges::stable_sort(
        priced, {}, [](const auto& each) { return std::pair(get<0>(each), get<1>(each)); });
    if (result_.best.cost > 0) result_.frontier = {result_.before};
    Real lowest = result_.before.unreliability ? to_real(*result_.before.unreliability) : 1;
    for (const auto& [cost, value, plan] : priced) {
      if (cost == 0 || cost >= result_.best.cost || value > 0.99 * lowest || value <= last.value)
        continue;
      result_.frontier.push_back(priced_plan(*plan, value));
      lowest = value;
    }
    result_.frontier.push_back(result_.best);
  }

  void add_changes() {
    const Network& base = problem_.base();
    result_.upgraded = upgraded(base, problem_.catalogue, search_.best);
    drop_unused_sites(result_.upgraded, base.nodes.size());
    Namer namer(result_.upgraded);
    for (int link = count_of(base.links); link < count_of(result_.upgraded.links); ++link)
      result_.changed.push_back(namer.of({0, Component::Kind::kLink, link}));
    for (const Bought& bought : result_.best.chosen) {
      for (const Improvement& each : problem_.catalogue.purchases[bought.index].improvements)
        result_.changed.push_back(namer.of({0, each.kind, static_cast<int>(each.index)}));
    }
    result_.nodes = result_.upgraded.nodes.size();
    result_.links = result_.upgraded.links.size();
    result_.shocks = count_shocks(result_.upgraded);
    if (base.demand && !base.demand->is_share) result_.demand = base.demand->amount;
  }

  void describe(const Priced& last) {
    const std::vector<std::string> earlier = std::move(result_.warnings);
    static_cast<RunSummary&>(result_) = last.run;
    std::ranges::copy(earlier, std::back_inserter(result_.warnings));
    result_.best = priced_plan(search_.best, last.value);
    result_.importance = last.importance;
    result_.optimal = search_.is_proven && last.run.trusted;
    if (search_.greedy && ledger_.prices().contains(*search_.greedy))
      result_.greedy = priced_plan(*search_.greedy, ledger_.prices().at(*search_.greedy).value);
    add_frontier(last);
    add_changes();
    result_.plans_compared = ledger_.plans_compared;
    result_.plans_priced = ledger_.prices().size();
    result_.pilot_seconds += context_.cancellation.seconds() - result_.seconds;
    result_.seconds = context_.cancellation.seconds();
    if (context_.cancellation.interrupted()) {
      result_.stopped_by = StopReason::kInterrupt;
    } else if (result_.stopped_by == StopReason::kInterrupt) {
      result_.stopped_by = StopReason::kTime;
    }
    if (!result_.optimal)
      result_.warnings.emplace_back(
          "this is the best plan that was found, but it is not proven that none is better");
    if (target_ && !(last.value && *last.value <= *target_ * (1 + 1e-12))) {
      result_.optimal = false;
      result_.warnings.emplace_back(
          "the last run does not confirm that the plan reaches the target; lower --rel-error, or "
          "raise --time-limit");
    }
  }

  const PlanningProblem& problem_;
  const Context& context_;
  Ledger ledger_;
  std::optional<Real> target_;
  PlanSearch search_;
  double seconds_;
  PlanResult result_;
};

}  // namespace

PlanResult plan(const Network& network, const Catalogue& catalogue, const Goal& goal,
                const Options& options) {
  Cancellation cancellation(options.interrupted, time_limit(options));
  Options timed = options;
  if (options.on_progress) {
    timed.on_progress = [&](Progress progress) {
      progress.seconds = cancellation.seconds();
      options.on_progress(progress);
    };
  }
  const Context context = checked_context(timed, cancellation);
  check_goal(goal, options);
  const PlanningProblem problem(network, catalogue, goal.objective, cancellation);
  return PlanMaker(problem, goal, context).run();
}

}  // namespace rarenet
