// The exact sweep of one-way links without circles.
#include "host/methods/exact/reach_sweep.hpp"

#include <random>

#include "tests/support/flows.hpp"

namespace rarenet::testing {
namespace {

/// Links lead from lower nodes to higher ones. Half ask for one terminal, and the rest for two.
Network random_layers(uint64_t seed) {
  std::mt19937_64 random(seed);
  Network network;
  network.directed = true;
  for (size_t node = 0; node < 6; ++node)
    network.nodes.push_back({std::to_string(node), random() % 4 == 0 ? 0.1 : 0});
  for (size_t link = 0; link < 10; ++link) {
    const size_t to = 1 + link % 5;
    network.links.push_back({random() % to, to, std::array{0.02, 0.1, 0.4}[random() % 3]});
  }
  network.sources = {0};
  network.terminals = seed % 2 == 0 ? std::vector<size_t>{5} : std::vector<size_t>{3, 5};
  return network;
}

TEST(ReachSweep, AgreesWithBruteForceAndSoDoItsDerivatives) {
  Cancellation never;
  int solved = 0;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    const Network network = random_layers(seed);
    const Model model = build_model(network);
    SweepBudget budget{1e6};
    const auto solution = sweep_reach(model, budget, never, true);
    if (!solution) continue;
    ++solved;
    const double truth = brute_force_flow(network);
    EXPECT_NEAR(static_cast<double>(solution->unreliability), truth, 1e-12) << seed;
    for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
      Network changed = network;
      const double q = std::exchange(
          q_of(changed, {model.shocks[shock].kind, static_cast<size_t>(model.shocks[shock].index)}),
          0);
      EXPECT_NEAR(q * static_cast<double>(solution->birnbaum[shock]),
                  truth - brute_force_flow(changed), 1e-12)
          << seed;
    }
  }
  EXPECT_GE(solved, 30);
}

/// Each node leads to two of the next ring.
Network one_way_tube(size_t width, size_t rings) {
  Network network;
  network.directed = true;
  const size_t count = width * (rings + 1);
  for (size_t node = 0; node < count + 2; ++node) network.nodes.push_back({std::to_string(node)});
  for (size_t place = 0; place < width; ++place) {
    network.links.push_back({count, place});
    network.links.push_back({rings * width + place, count + 1});
    for (size_t ring = 0; ring < rings; ++ring) {
      for (const size_t turn : {0, 1})
        network.links.push_back(
            {ring * width + place, (ring + 1) * width + (place + turn) % width, 0.1});
    }
  }
  network.terminals = {count, count + 1};
  return network;
}

TEST(ReachSweep, SolvesATubeWithBillionsOfEqualCuts) {
  const Result result = estimate(one_way_tube(14, 30));
  EXPECT_EQ(result.method, "exact");
  // The known value is for this tube behind two links of 1e-10.
  EXPECT_NEAR((result.unreliability->value + 1e-20) / 5.383952e-19, 1, 1e-6);
}

TEST(ReachSweep, LeavesACircleAndATwoWayLinkToOthers) {
  Cancellation never;
  for (const bool is_one_way : {true, false}) {
    Network network = one_way_tube(3, 4);
    network.links.push_back({is_one_way ? 9U : 4U, 3, 0.1, "", {}, {}, is_one_way});
    SweepBudget budget{1e6};
    EXPECT_FALSE(sweep_reach(build_model(network), budget, never, false));
  }
}

}  // namespace
}  // namespace rarenet::testing
