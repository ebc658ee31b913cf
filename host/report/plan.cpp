// A plan as text, JSON and a page.
#include "rarenet/plan.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/strings.hpp"
#include "host/model/upgrade.hpp"
#include "host/report/figures.hpp"
#include "host/report/json_parts.hpp"
#include "host/report/page.hpp"
#include "rarenet/report.hpp"

namespace rarenet {
namespace {

std::string cost_text(double cost) { return fmt::format("{:.12g}", cost); }

std::string value_text(const PlanResult& result, const PricedPlan& plan) {
  const Goal& goal = result.goal;
  const std::string& unit = result.upgraded.unit;
  if (!plan.unreliability) return "unknown";
  const std::string downtime = downtime_per_year(plan.unreliability->value);
  if (goal.objective == "saidi")
    return fmt::format("SAIDI {:.4g} hours: {} a year", *plan.index, downtime);
  if (goal.objective == "eens")
    return fmt::format("{:.4g}{} not served: {} of the load a year", *plan.index,
                       unit.empty() ? "" : " " + energy_unit(unit), downtime);
  return fmt::format("{}: down {} a year", scientific(*plan.unreliability), downtime);
}

std::string goal_text(const Goal& goal) {
  if (is_availability(goal))
    return fmt::format("for an availability of {:.15g}%, which is an unreliability of {:g}",
                       100 * *goal.target, target_limit(goal));
  return goal.budget ? "of a budget of " + cost_text(*goal.budget)
                     : fmt::format("for a target of {:g}", *goal.target);
}

std::string proof_text(const PlanResult& result) {
  if (!result.optimal) return "not proven: this is the best that was found";
  return std::string(result.goal.budget ? "proven: no other choice is better"
                                        : "proven: no cheaper choice reaches the target") +
         (result.relative_error == 0.0 ? "" : ", beyond the error");
}

Table shopping_list(const PlanResult& result) {
  Table rows{{"cost", "purchase"}};
  for (const Bought& bought : result.best.chosen)
    rows.push_back({cost_text(bought.cost), bought.name});
  rows.push_back({cost_text(result.best.cost), "in all, " + goal_text(result.goal)});
  return rows;
}

Table frontier_table(const PlanResult& result) {
  constexpr size_t kMostNames = 4;
  Table rows{{"cost", "leaves", "purchases"}};
  const size_t stride = (result.frontier.size() + kRowsShown - 1) / kRowsShown;
  for (size_t i = 1; i + 1 < result.frontier.size(); i += stride) {
    const PricedPlan& plan = result.frontier[i];
    std::string names;
    for (size_t k = 0; k < std::min(plan.chosen.size(), kMostNames); ++k)
      names += fmt::format("{}{}", k == 0 ? "" : "; ", plan.chosen[k].name);
    if (plan.chosen.size() > kMostNames)
      names += fmt::format(" and {} more", plan.chosen.size() - kMostNames);
    rows.push_back({cost_text(plan.cost), value_text(result, plan), names});
  }
  return rows;
}

Json plan_json(const Goal& goal, const PricedPlan& plan) {
  Json json{{"cost", plan.cost}};
  put(json, "unreliability", plan.unreliability);
  if (goal.objective != "unreliability") json[goal.objective] = or_null(plan.index);
  json["chosen"] = Json::array();
  for (const Bought& bought : plan.chosen)
    json["chosen"].push_back({{"name", bought.name}, {"cost", bought.cost}});
  return json;
}

std::string plan_answer(const PlanResult& result) {
  const size_t count = result.best.chosen.size();
  const std::string what = result.goal.objective != "unreliability"
                               ? "a customer or a unit of load is out"
                               : failure_text(result.upgraded, result.demand);
  const auto downtime = [](const PricedPlan& plan) {
    return plan.unreliability ? downtime_per_year(plan.unreliability->value) : "an unknown time";
  };
  return fmt::format(
      R"(<p class="answer">With <b>{} purchase{} for {}</b>, the time that {} goes from {} to <b id="downtime">{} a year</b>.</p>{})",
      count, count == 1 ? "" : "s", cost_text(result.best.cost), escaped(what),
      downtime(result.before), downtime(result.best),
      verdict_html(result,
                   fmt::format("After: {}. {} The choice is {}.", value_text(result, result.best),
                               interval_sentence(result), proof_text(result))));
}

std::string plan_map(const PlanResult& result) {
  const Network& network = result.upgraded;
  MapMarks marks(network);
  for (const Importance& row : result.importance)
    marks.add_share(network, row.component, row.share);
  MapMarks bought(network);
  for (const Component& component : result.changed) bought.add_share(network, component, 1);
  std::ranges::transform(bought.link_shares, marks.halo_links.begin(),
                         [](double count) { return count > 0; });
  std::ranges::transform(bought.node_shares, marks.halo_nodes.begin(),
                         [](double count) { return count > 0; });
  marks.halo_name = "bought";
  return network_map(network, marks);
}

}  // namespace

std::string to_text(const PlanResult& result) {
  std::string after = value_text(result, result.best);
  if (result.relative_error)
    after += result.relative_error == 0.0 ? " (exact)" : ", +/- " + percent(*result.relative_error);
  Table rows{{"before", value_text(result, result.before)}, {"after", after}};
  if (result.demand)
    rows.push_back({"demand", fmt::format("{}, in {}",
                                          trimmed(fmt::format("{:.12g} {}", *result.demand,
                                                              result.upgraded.unit)),
                                          kTransportOnly)});
  rows.push_back({"optimal", proof_text(result)});
  add_run(rows, result);
  const Table frontier = frontier_table(result);
  return (result.best.chosen.empty() ? "Buy nothing, " + goal_text(result.goal) + "\n"
                                     : "Buy\n" + align(shopping_list(result), "  ")) +
         "\n" + align(rows) +
         (frontier.size() > 1 ? "\nThe best found for less\n" + align(frontier, "  ") : "");
}

std::string to_json(const PlanResult& result) {
  Json json = run_json(result, "unreliability", result.best.unreliability);
  json.update({{"nodes", result.nodes},
               {"links", result.links},
               {"shocks", result.shocks},
               {"objective", result.goal.objective},
               {"budget", or_null(result.goal.budget)},
               {"target", or_null(result.goal.target)},
               {"demand", or_null(result.demand)},
               {"target_is_availability", is_availability(result.goal)},
               {"unit", or_null(result.upgraded.unit)}});
  put(json, "unreliability_before", result.before.unreliability);
  if (result.goal.objective != "unreliability")
    json[result.goal.objective + "_before"] = or_null(result.before.index);
  json.update(plan_json(result.goal, result.best));
  json.update({{"optimal", result.optimal},
               {"greedy", result.greedy ? plan_json(result.goal, *result.greedy) : Json()},
               {"plans_compared", static_cast<uint64_t>(result.plans_compared)},
               {"plans_priced", result.plans_priced},
               {"frontier", Json::array()}});
  for (const PricedPlan& plan : result.frontier)
    json["frontier"].push_back(plan_json(result.goal, plan));
  return dump(json);
}

std::string to_html(const PlanResult& result, const std::string& title) {
  std::vector<PlotPoint> points;
  for (const PricedPlan& plan : result.frontier) {
    const Magnitude value = plan.unreliability.value_or(Magnitude{});
    points.push_back({plan.cost, value, {value, value}});
  }
  std::string shares;
  for (size_t i = 0; i < std::min(result.importance.size(), kRowsShown); ++i)
    shares += share_row(result.importance[i].component, "", result.importance[i].share,
                        result.importance[i].share_error);
  const std::string sections =
      section("purchases", "What to buy", "",
              result.best.chosen.empty() ? "" : table_html(shopping_list(result), true)) +
      section("frontier", "What money buys", "The least unreliability that was found at each cost.",
              band_plot(points, {"cost", true})) +
      section("importance", "The risk that is left",
              "The part of it that goes away if one component is made perfect.", in_table(shares)) +
      section("cheaper", "The best found for less", "", table_html(frontier_table(result), true),
              true);
  return page_html(
      {title, "plan", plan_answer(result), plan_map(result), sections, size_text(result)}, result);
}

}  // namespace rarenet
