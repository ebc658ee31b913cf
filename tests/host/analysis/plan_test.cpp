// Plans, against trying every choice.
#include <random>

#include "host/analysis/planning/problem.hpp"
#include "host/methods/planning/pool_plan.hpp"
#include "tests/support/flows.hpp"

namespace rarenet::testing {
namespace {

struct Shop {
  Network network;
  Catalogue catalogue;
  std::string objective = "unreliability";
};

/// By the seed: connectivity, a flow or one-way links, SAIDI, or EENS.
Shop random_shop(uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto below = [&](size_t count) { return static_cast<size_t>(random() % count); };
  Shop shop{seed % 2 == 0 ? random_network(seed, 2) : random_flow_network(seed), {{}, {"site"}}};
  Network& network = shop.network;
  const size_t nodes = network.nodes.size();
  // Rarer failures make the bounds tight, and so put them to the test.
  for (Link& link : network.links) link.q *= link.q < 1 && seed % 3 == 0 ? 0.01 : 1;
  if (seed % 8 >= 5) {
    shop.objective = seed % 8 == 7 ? "eens" : "saidi";
    network.demand.reset();
    network.sources = {0};
    network.terminals.clear();
    for (Node& node : network.nodes) node.customers = node.load = static_cast<double>(1 + below(9));
  }
  const auto new_link = [&](size_t from, size_t to) {
    return Link{from,
                to,
                std::array{0.0, 0.01, 0.2}[below(3)],
                "",
                static_cast<double>(1 + below(3)),
                {},
                below(3) == 0,
                {},
                seed % 3 == 0 ? std::optional(static_cast<double>(below(6))) : std::nullopt};
  };
  const auto offer = [&](std::vector<Link> links, std::vector<Improvement> improvements) {
    shop.catalogue.purchases.push_back({std::to_string(shop.catalogue.purchases.size()),
                                        static_cast<double>(1 + below(4)), std::move(links),
                                        std::move(improvements)});
  };
  offer({new_link(0, nodes)}, {});
  offer({new_link(nodes, below(nodes))}, {});
  offer({new_link(below(nodes), below(nodes)), new_link(below(nodes), nodes)}, {});
  const size_t link = below(network.links.size());
  offer({}, {{Component::Kind::kLink, link, 1e-2}});
  offer({}, {{Component::Kind::kLink, link, 1e-4}, {Component::Kind::kNode, below(nodes), 1e-3}});
  offer({}, {{Component::Kind::kLink, below(network.links.size()),
              network.demand ? std::nullopt : std::optional(0.0), 9}});
  offer({new_link(below(nodes), below(nodes))}, {{Component::Kind::kGroup, 0, 1e-3}});
  return shop;
}

double value_of(const Shop& shop, const Basket& choice) {
  Network network = upgraded(shop.network, shop.catalogue, choice);
  if (shop.objective == "unreliability")
    return estimate(network, plain("exact", {})).unreliability->value;
  for (size_t node = 1; node < shop.network.nodes.size(); ++node) network.terminals.push_back(node);
  const OutageResult result = outages(network, plain("exact", {}));
  return shop.objective == "saidi" ? *result.saidi : *result.eens;
}

std::map<Basket, double> every_choice(const Shop& shop) {
  std::map<Basket, double> values;
  Basket choice(shop.catalogue.purchases.size());
  for (unsigned set = 0; set < 1U << choice.size(); ++set) {
    for (size_t i = 0; i < choice.size(); ++i) choice[i] = static_cast<char>(set >> i & 1);
    values[choice] = value_of(shop, choice);
  }
  return values;
}

double value_in(const PricedPlan& plan) { return plan.index.value_or(plan.unreliability->value); }

TEST(Plans, AreTheBestOfEveryChoiceForABudgetAndForATarget) {
  for (uint64_t seed = 0; seed < 32; ++seed) {
    const Shop shop = random_shop(seed);
    const std::map<Basket, double> values = every_choice(shop);
    const auto least_for = [&](double budget) {
      double least = 1e300;
      for (const auto& [choice, value] : values)
        least = cost_of(shop.catalogue, choice) <= budget ? std::min(least, value) : least;
      return least;
    };
    const auto budget = static_cast<double>(3 + seed % 7);
    const PlanResult result =
        plan(shop.network, shop.catalogue, {budget, {}, shop.objective}, plain("auto", {}));
    EXPECT_TRUE(result.optimal && result.trusted && result.best.cost <= budget) << seed;
    EXPECT_NEAR(value_in(result.best), least_for(budget), 1e-8 * least_for(budget)) << seed;
    EXPECT_NEAR(value_in(result.before), least_for(0), 1e-8 * least_for(0)) << seed;
    for (const PricedPlan& point : result.frontier)
      EXPECT_GE(value_in(point), least_for(point.cost) * (1 - 1e-8)) << seed;

    const double target = std::min(least_for(budget) * 1.001, least_for(0));
    // So high a target would be an availability.
    if (shop.objective == "unreliability" && target >= 0.9) continue;
    const PlanResult cheapest =
        plan(shop.network, shop.catalogue, {{}, target, shop.objective}, plain("auto", {}));
    EXPECT_TRUE(cheapest.optimal) << seed;
    EXPECT_LE(value_in(cheapest.best), target * (1 + 1e-9)) << seed;
    EXPECT_TRUE(cheapest.best.cost == 0 || least_for(cheapest.best.cost - 1) > target) << seed;
  }
}

// A proof is only as good as this.
TEST(Plans, AreNeverBelowTheirBoundFromThePool) {
  QuietContext quiet;
  int close = 0;
  for (uint64_t seed = 100; seed < 140; ++seed) {
    const Shop shop = random_shop(seed);
    Cancellation never;
    const PlanningProblem problem(shop.network, shop.catalogue, shop.objective, never);
    const std::map<Basket, double> values = every_choice(shop);
    CutPool pool;
    int count = 0;
    for (const auto& [choice, value] : values) {
      for (const PoolCut& cut :
           count++ % 9 == 0 ? problem.cuts_of(choice, quiet.context) : std::vector<PoolCut>())
        pool.add(cut);
    }
    const PoolTable table(problem.levers, pool, true);
    PoolPlan priced(table);
    for (const auto& [choice, value] : values) {
      priced.set(choice);
      const double bound = std::exp(priced.value()) * problem.index_scale().value_or(1);
      ASSERT_LE(bound, value * (1 + 1e-6)) << seed;
      close += bound > 0.7 * value ? 1 : 0;
    }
  }
  EXPECT_GT(close, 500);
}

TEST(Plans, StayRightWhenOtherCutsTakeOver) {
  // Only the corners matter, until they are made safe and the cuts of three are left.
  const Network grid = generate_network("grid:16x16", {.terminals = {"all"}, .link_q = 1e-7});
  std::string table = "name,cost,q,node,link\n";
  for (const Cut& cut : estimate(grid, {.importance = true}).cuts) {
    if (cut.members.size() == 2)
      table += cut.members[0].name + ",1,0,," + cut.members[0].name + "\n";
  }
  const PlanResult result =
      plan(grid, parse_candidates(table, "table", grid), {4}, plain("auto", 0.01));
  EXPECT_EQ(result.best.chosen.size(), 4U);
  EXPECT_TRUE(result.trusted && result.optimal);
  EXPECT_TRUE(agrees(result.before.unreliability, 0.002, 4e-14));
  // Each of the 56 other nodes on the edge has three links, also with a corner tied to it.
  EXPECT_TRUE(agrees(result.best.unreliability, std::max(*result.relative_error, 1e-4), 56e-21));
}

TEST(Plans, SayWhenTheyAreNotProven) {
  const Network grid = generate_network("grid:4x4", {.terminals = {"all"}, .link_q = 0.01});
  Catalogue catalogue;
  for (size_t link = 0; link < grid.links.size(); ++link)
    catalogue.purchases.push_back(
        {std::to_string(link), 1, {}, {{Component::Kind::kLink, link, 1e-3}}});
  std::atomic<bool> is_swapping = false;
  const auto wait_for_the_next_poll = [&](const Progress& progress) {
    if (!progress.stage.starts_with("swapping")) return;
    is_swapping = true;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  };
  const PlanResult result = plan(
      grid, catalogue, {6},
      {.on_progress = wait_for_the_next_poll, .interrupted = [&] { return is_swapping.load(); }});
  EXPECT_FALSE(result.optimal);
  EXPECT_EQ(result.stopped_by, StopReason::kInterrupt);
  EXPECT_MENTIONS(result.warnings.at(0), "not proven");
  EXPECT_EQ(result.best.chosen.size(), 6U);
  EXPECT_LT(result.best.unreliability->value, result.before.unreliability->value / 4);
}

TEST(Plans, FixAShareOfTheFlowOnTheNetworkAsItIs) {
  const Network bridge =
      generate_network("bridge", {.link_q = 0.1, .demand = "100%", .link_capacity = 1});
  const Catalogue catalogue =
      parse_candidates("name,cost,q,from,to,capacity\nbypass,1,0.5,A,B,2\n", "table", bridge);
  const PlanResult result = plan(bridge, catalogue, {1});
  EXPECT_EQ(result.demand, 2);
  EXPECT_NEAR(result.best.unreliability->value, result.before.unreliability->value / 2, 1e-12);
  EXPECT_MENTIONS(error_of([&] { plan(bridge, catalogue, {{}, 1e-3}); }),
                  "out of reach: all the candidates together, for 1, leave 1.7195e-01");
  EXPECT_MENTIONS(error_of([&] { plan(bridge, catalogue, {}); }), "--budget");
  EXPECT_MENTIONS(error_of([&] { plan(bridge, catalogue, {1, {}, "saidi"}); }), "no one node");
}

TEST(Plans, BuyCapacityInTheDirectionThatLacksIt) {
  const Network network =
      parse_network("id,from,to,q,capacity,reverse capacity\nx,A,B,0.1,9,2\ny,A,B,0.1,9,5", "input",
                    {.terminals = {"B", "A"}, .demand = "5"})
          .network;
  const Catalogue offers = parse_candidates(
      "name,cost,link,capacity,reverse capacity\nout,1,x,50,\nback,2,x,,5", "list", network);
  const PlanResult result = plan(network, offers, {.budget = 2});
  ASSERT_EQ(result.best.chosen.size(), 1U);
  EXPECT_EQ(result.best.chosen[0].name, "back");
  EXPECT_NEAR(result.best.unreliability->value, 0.01, 1e-12);
}

TEST(Plans, TakeATargetNearOneAsAnAvailability) {
  const Network network =
      parse_network("from,to,q\nA,B,0.001", "input", {.terminals = {"A", "B"}}).network;
  const Catalogue offers =
      parse_candidates("name,cost,from,to,q\nspare,1,A,B,0.1", "list", network);
  const PlanResult result = plan(network, offers, {.target = 0.9999});
  EXPECT_EQ(result.best.chosen.size(), 1U);
  EXPECT_EQ(result.warnings, std::vector<std::string>());
  EXPECT_MENTIONS(to_text(result),
                  "for an availability of 99.99%, which is an unreliability of 0.0001");
  EXPECT_TRUE(plan(network, offers, {.target = 0.89}).best.chosen.empty());
}

}  // namespace
}  // namespace rarenet::testing
