// `auto` and its samplers on wide networks whose values are known.
#include "host/methods/automatic.hpp"
#include "host/analysis/verdict.hpp"
#include "tests/support/planted.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

void expect_sound(const Result& result, double truth) {
  EXPECT_TRUE(result.trusted) << result.method;
  EXPECT_TRUE(agrees(result, truth));
  EXPECT_LE(result.bounds.low.value, truth * 1.001);
  EXPECT_GE(result.bounds.high.value, truth / 1.001);
}

class Bottleneck : public ::testing::TestWithParam<Neck> {};

TEST_P(Bottleneck, IsFoundWhateverTheOrder) {
  for (const uint64_t seed : {1, 2}) {
    const Planted hidden = planted(GetParam(), 18, seed);
    Options options = plain(seed == 1 ? "auto" : "cuts", 0.01);
    options.seed = seed;
    options.importance = true;
    const Result result = estimate(hidden.network, options);
    EXPECT_EQ(result.method, "cuts");
    expect_sound(result, hidden.unreliability);
    ASSERT_EQ(result.cuts.size(), 10U);
    EXPECT_NEAR(result.cuts[0].probability.value / hidden.neck, 1, 1e-9);
    ASSERT_GT(result.importance.size(), hidden.neck_members);
    for (size_t i = 0; i < hidden.neck_members; ++i) {
      EXPECT_MENTIONS(result.cuts[0].members.at(i).name, "neck");
      EXPECT_MENTIONS(result.importance[i].component.name, "neck");
      EXPECT_NEAR(result.importance[i].share, hidden.neck / hidden.unreliability,
                  4 * result.importance[i].share_error);
      EXPECT_LT(result.importance[i].share_error, 0.025);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Planted, Bottleneck,
                         ::testing::Values(Neck::kLinks, Neck::kNodes, Neck::kGroups,
                                           Neck::kOneGroup));

/// Narrow enough for the exact sweep, with every kind of shock, so that it can judge the samplers.
Network mixed_grid(double q, int variant, const std::string& shape = "5x6") {
  Network network = generate_network("fed-grid:" + shape, {.link_q = q});
  for (size_t link = 0; link < network.links.size(); link += 3) network.links[link].q = q / 2;
  if (variant == 0) return network;
  for (size_t node = 2; node < network.nodes.size(); node += 4) {
    if (std::ranges::count(network.terminals, node) == 0) network.nodes[node].q = q / 3;
  }
  network.groups = {{"duct", q * q, {8, 19, 30}}, {"site", q * q * q, {40}, {14, 20}}};
  if (variant == 2) network.terminals.push_back(17);
  return shuffled(network, 1);
}

class Sampler : public ::testing::TestWithParam<const char*> {};

TEST_P(Sampler, MeetsTheExactValueFromRareToCommon) {
  // Splitting is slow, and takes longer the rarer the failure.
  const bool is_slow = GetParam() == std::string("cuts-gs");
  int variant = 0;
  for (const double q : {1e-12, 1e-6, 1e-3, 0.03, 0.2, 0.5}) {
    for (int repeat = 0; repeat < (is_slow ? 1 : 2); ++repeat) {
      const Network network = mixed_grid(q, variant++ % 3, is_slow && q < 0.01 ? "3x10" : "5x6");
      SCOPED_TRACE(std::to_string(variant));
      expect_sound(estimate(network, plain(GetParam(), is_slow ? 0.024 : 0.015)),
                   estimate(network, plain("exact", {})).unreliability->value);
    }
  }
}

TEST_P(Sampler, GivesEveryComponentItsShare) {
  const Network network = mixed_grid(0.1, 1);
  Options options = plain("exact", 0.01);
  options.importance = true;
  const Result exact = estimate(network, options);
  options.method = GetParam();
  const Result sampled = estimate(network, options);
  for (const Importance& truth : exact.importance) {
    const auto row = std::ranges::find(sampled.importance, truth.component.name,
                                       [](const Importance& each) { return each.component.name; });
    if (row == sampled.importance.end()) {
      EXPECT_LT(truth.share, 0.005) << truth.component.name << " is missing";
    } else {
      EXPECT_NEAR(row->share, truth.share, 4.5 * row->share_error) << truth.component.name;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(OfAuto, Sampler, ::testing::Values("cuts", "sweep", "cuts-gs"));

TEST(Auto, StopsAtBoundsThatMeetTheTarget) {
  const auto [network, exact] = named_case("lattice20-shocks-1e-5");
  const Result result = estimate(network, plain("auto", 0.01));
  expect_sound(result, exact);
  EXPECT_EQ(result.replications, 0U);
  const double middle = (result.bounds.low.value + result.bounds.high.value) / 2;
  EXPECT_NEAR(result.unreliability->value / middle, 1, 1e-12);
  EXPECT_NEAR(*result.relative_error, result.bounds.high.value / middle - 1, 1e-12);
  const Result sampled = estimate(network, plain("auto", {}, 2000));
  expect_sound(sampled, exact);
  EXPECT_EQ(sampled.replications, 2000U);
}

TEST(Auto, SweepsWhereVeryManyCutsAreEqual) {
  // Any link or node of a row cuts it: 41 ways for a straight cut, and far more for crooked ones.
  const Network network = generate_network(
      "fed-grid:16x16", {.link_q = 1e-6, .node_q = 1e-6, .perfect_terminals = true});
  const Result result = estimate(shuffled(network, 1), plain("auto", 0.01));
  EXPECT_EQ(result.method, "sweep");
  expect_sound(result, 6.17323e-86);
}

TEST(Auto, EveryBranchMeetsTheExactValueFromRareToCommon) {
  const std::map<std::string, AutoBudgets> branches{{"a search listed", {{0}, {0}, 1}},
                                                    {"a long sweep", {{0}, {1e8}, 1e30}},
                                                    {"splitting", {{0}, {0}, 1e30}}};
  for (const double q : {1e-12, 1e-4, 0.1, 0.5}) {
    const Network network =
        generate_network("grid:4x5", {.terminals = {"1", "8", "20"}, .link_q = q});
    const double truth = estimate(network, plain("exact", {})).unreliability->value;
    const Model model = build_model(network);
    for (const auto& branch : branches) {
      Options options = plain("auto", 0.015);
      options.importance = true;  // So that it does not stop at the bounds.
      Experiment experiment(options, [](Device) {});
      experiment.run("auto", {},
                     [&] { return plan_auto_within(model, experiment.context(), branch.second); });
      EXPECT_MENTIONS(experiment.plan().reason, branch.first);
      const Estimate result = experiment.estimate();
      EXPECT_TRUE(agrees(to_magnitude(result.mean), result.relative_error, truth)) << q;
    }
  }
}

TEST(Auto, AHubIsSweptLikeAnyNode) {
  // In a wheel, a rim node is cut off with an arc of the rim: sum over k of k q^(k + 2) (1 - q)^(k
  // - 1).
  constexpr double kQ = 0.01;
  constexpr size_t kRim = 3000;
  Network wheel{{{"hub"}}, {}, {}, {0, 1}, {}};
  for (size_t node = 1; node <= kRim; ++node) {
    wheel.nodes.push_back({std::to_string(node)});
    wheel.links.push_back({0, node, kQ});
    wheel.links.push_back({node, node % kRim + 1, kQ});
  }
  const Result result = estimate(shuffled(wheel, 1), plain("auto", 0.01));
  EXPECT_EQ(result.method, "exact");
  EXPECT_NEAR(result.unreliability->value, std::pow(kQ, 3) / std::pow(1 - kQ * (1 - kQ), 2), 1e-15);
}

TEST(Auto, WithNoTimeToSampleStillGivesBounds) {
  const auto [network, exact] = named_case("lattice20-links-1e-3");
  Options options = plain("auto", 0.01);
  options.interrupted = [] { return true; };
  const Result result = estimate(network, options);
  EXPECT_FALSE(result.unreliability.has_value());
  EXPECT_FALSE(result.trusted);
  EXPECT_LE(result.bounds.low.value, exact);
  EXPECT_GT(result.bounds.low.value, exact / 2);
  EXPECT_GE(result.bounds.high.value, exact);
}

TEST(Verdict, DoubtsASearchThatWasCutShortUnlessTheBoundsCloseTheGap) {
  const auto [network, exact] = named_case("dodeca-1e-3");
  const Model model = build_model(network);
  const Options options = plain("cuts", 0.01);
  Experiment experiment(options, [](Device) {});
  experiment.run("cuts", {}, [&] {
    Plan plan = plan_sampler(model, experiment.context());
    plan.search_was_cut_short = true;
    return plan;
  });
  RunSummary doubted;
  judge(experiment, {}, doubted);
  EXPECT_FALSE(doubted.trusted);
  EXPECT_MENTIONS(doubted.warnings.at(0), "cut short");
  RunSummary bounded;
  judge(experiment, {Bounds{{}, {}}.within(Scaled::of(exact), {})}, bounded);
  EXPECT_TRUE(bounded.trusted);
}

// With the floor of a short cut, 4 of these 20 intervals miss, by up to 3.2 errors.
TEST(Cuts, ATightErrorHoldsWhereTheCutsAreLong) {
  const Case nine_links_deep = named_case("dodeca3-parallel-1e-3");
  int covered = 0;
  Options options = plain("cuts", 0.0015);
  for (options.seed = 1; options.seed <= 20; ++options.seed)
    covered += agrees(estimate(nine_links_deep.network, options), nine_links_deep.exact, 2) ? 1 : 0;
  EXPECT_GE(covered, 18);
}

}  // namespace
}  // namespace rarenet::testing
