// Every method that serves capacities and one-way links, against brute force and known values.
#include "kernels/criteria/flow.hpp"
#include "host/engine/run.hpp"
#include "host/engine/thread_sampler.hpp"
#include "host/methods/cuts/inflation.hpp"
#include "tests/support/flows.hpp"

namespace rarenet::testing {
namespace {

class FlowMethod : public ::testing::TestWithParam<std::pair<const char*, const char*>> {};

TEST_P(FlowMethod, AgreesWithBruteForceOnRandomModels) {
  const auto [method, device] = GetParam();
  const bool is_slow = device[0] == 'r' || std::string_view(method) == "gs-hit-and-run";
  int uncertain = 0;
  for (uint64_t seed = 0; uncertain < (method[0] == 'e' ? 150 : is_slow ? 5 : 25); ++seed) {
    const Network network = random_flow_network(seed);
    const double truth = brute_force_flow(network);
    if (truth > 0 && truth < (is_slow ? 0.1 : 0.003) && method[0] != 'e') continue;
    Options options = plain(method, 0.02);
    options.device = device;
    const Result result = estimate(network, options);
    EXPECT_TRUE(agrees(result, truth, 4.5)) << " for seed " << seed;
    EXPECT_LE(result.bounds.low.value, truth * (1 + 1e-12)) << seed;
    EXPECT_GE(result.bounds.high.value, truth * (1 - 1e-12)) << seed;
    uncertain += truth > 0 && truth < 1 ? 1 : 0;
  }
}

INSTANTIATE_TEST_SUITE_P(
    All, FlowMethod,
    ::testing::Values(std::pair{"exact", "cpu"}, std::pair{"auto", "cpu"}, std::pair{"cuts", "cpu"},
                      std::pair{"cuts-gs", "cpu"}, std::pair{"tilts", "cpu"},
                      std::pair{"crude", "cpu"}, std::pair{"crude-skip", "cpu"},
                      std::pair{"pmc", "cpu"}, std::pair{"gs", "cpu"}, std::pair{"gs-shock", "cpu"},
                      std::pair{"gs-hit-and-run", "cpu"}, std::pair{"crude", "reference"},
                      std::pair{"pmc", "reference"}, std::pair{"gs", "reference"}));

TEST(FlowMethods, ThatSuitOnlyConnectivityRefuseAndNameOneThatWorks) {
  Network network = graded("bridge", 2, 0.5, 0.1, 2);
  for (const MethodInfo& method : methods()) {
    const std::string error = error_of([&] { estimate(network, plain(method.name, {}, 1)); });
    EXPECT_MENTIONS(error, method.questions == "any" ? "nothing was thrown"
                                                     : "not --demand; use --method auto");
  }
}

TEST(FlowPmc, HasThePapersVarianceOnTheGradedDodecahedron) {
  const Result result = estimate(graded("dodecahedron", 4, 0.7, 1e-4, 5), plain("pmc", 0.024));
  EXPECT_TRUE(agrees(result, 7.064953465e-09));
  EXPECT_LT(result.relative_variance, 1.5 * 313);
}

TEST(FlowAuto, MeetsKnownValuesOnWideNetworks) {
  const Network fed =
      generate_network("fed-grid:12x12", {.link_q = 1e-6, .demand = "10", .link_capacity = 1});
  for (const auto& [network, truth] :
       {std::pair{fed, 2.86e-15}, {graded("grid:12x12", 8, 0.6, 1e-6, 10), 2.986001434e-07}}) {
    const Result result = estimate(network, plain("auto", 0.01));
    EXPECT_TRUE(result.trusted);
    EXPECT_TRUE(agrees(result, truth));
  }
}

/// Two meshes of strong links, joined by four weak ones of which any two are too few.
Network weakly_tied(size_t side, double q) {
  const Network half = generate_network("grid:" + std::to_string(side) + "x" + std::to_string(side),
                                        {.link_q = q, .link_capacity = 10});
  Network network = half;
  const size_t shift = half.nodes.size();
  for (const Node& node : half.nodes) network.nodes.push_back({"east " + node.id});
  for (const Link& link : half.links)
    network.links.push_back({link.source + shift, link.target + shift, q, "", 10});
  const auto node = [&](size_t row, size_t column) {
    return static_cast<size_t>(
        std::ranges::find(half.nodes, std::to_string(row * side + column + 1), &Node::id) -
        half.nodes.begin());
  };
  for (size_t tie = 0; tie < 4; ++tie)
    network.links.push_back({node(2 + 2 * tie, side - 1), shift + node(2 + 2 * tie, 0), q,
                             "tie" + std::to_string(tie), 3});
  network.terminals = {node(3, 3), shift + node(7, 6)};
  network.demand = {7};
  return network;
}

TEST(FlowAuto, FindsAHiddenBottleneckAndItsShares) {
  Options options = plain("auto", 0.01);
  options.importance = true;
  const Result result = estimate(weakly_tied(14, 1e-7), options);
  EXPECT_TRUE(result.trusted);
  EXPECT_TRUE(agrees(result, 6e-14));
  EXPECT_EQ(result.throughput->max_flow, 12);
  EXPECT_EQ(result.throughput->bottleneck.size(), 4U);
  EXPECT_NEAR(result.cuts.at(5).probability.value, 1e-14, 1e-20);
  for (size_t row = 0; row < 4; ++row) {
    EXPECT_MENTIONS(result.importance.at(row).component.name, "tie");
    EXPECT_NEAR(result.importance[row].share, 0.5, 4.5 * result.importance[row].share_error);
  }
}

// With no listed cut, all of the value comes from the descents.
TEST(FlowCuts, CountsWhatNoSearchHasListed) {
  QuietContext quiet;
  for (uint64_t seed = 0, tried = 0; tried < 20; ++seed) {
    Network network = random_flow_network(seed);
    for (Link& link : network.links) link.q *= link.q < 1 ? 0.1 : 1;
    const Model model = build_model(network);
    if (model.certain) continue;
    ++tried;
    const CutEvents none(model, {});
    const Plan plan{make_thread_sampler(quiet.context, {1000}, [&](Memory& memory) {
      return CutKernel<FlowRescue>{bind_cuts(memory, model, none, {0.5, 2}), memory.put(model)};
    })};
    const Estimate found =
        summarize(run_plan(plan, {.rel_error = 0.02}, quiet.cancellation).state.tally, plan);
    EXPECT_TRUE(
        agrees(to_magnitude(found.mean), found.relative_error, brute_force_flow(network), 4.5))
        << seed;
  }
}

TEST(FlowImportance, IsWhatGoesAwayIfAWholeLinkIsMadePerfect) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    const Network network = random_flow_network(seed);
    const double truth = brute_force_flow(network);
    Options options = plain(seed % 2 == 0 ? "exact" : "cuts", {});
    options.importance = true;
    const Result result = estimate(network, options);
    EXPECT_EQ(result.importance.empty(), result.cuts.empty());
    for (const Importance& row : result.importance) {
      Network changed = network;
      const size_t index = row.component.index;
      if (row.component.kind == Component::Kind::kNode) changed.nodes[index].q = 0;
      if (row.component.kind == Component::Kind::kGroup) changed.groups[index].q = 0;
      if (row.component.kind == Component::Kind::kLink) {
        changed.links[index].q = 0;
        changed.links[index].states.clear();
      }
      EXPECT_NEAR(row.share, 1 - brute_force_flow(changed) / truth, 4.5 * row.share_error + 1e-12)
          << seed << " " << row.component.name;
    }
  }
}

TEST(FlowCurves, ScaleTheStatesAndVaryTheDemand) {
  Network network = graded("bridge", 3, 0.5, 1e-3, 4);
  const Result result = estimate(network, {.curve = true});
  EXPECT_NEAR(result.curve.at(5).unreliability->value,
              brute_force_flow(graded("bridge", 3, 0.5, 1e-2, 4)), 1e-14);
  ASSERT_EQ(result.demand_curve.size(), 13U);
  for (const DemandPoint& point : result.demand_curve) {
    network.demand = {point.demand};
    EXPECT_NEAR(point.unreliability->value / brute_force_flow(network), 1, 1e-9) << point.demand;
  }
  EXPECT_MENTIONS(to_html(network, result, ""), "five nines is <b>3</b>");
}

}  // namespace
}  // namespace rarenet::testing
