#include <utility>

#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

TEST(Importance, MatchesItsDefinition) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const Network network = seed == 0 ? ducted_bridge() : random_network(seed, 2);
    const double truth = brute_force(network);
    Options options = plain(std::array{"turnip", "exact", "cuts", "auto"}[seed % 4], 0.01);
    options.rel_error = 0.01;  // The shares follow it, so it holds under the sanitizers too.
    options.importance = true;
    const Result result = estimate(network, options);
    EXPECT_EQ(result.importance.empty(), result.cuts.empty());
    EXPECT_TRUE(std::ranges::is_sorted(result.importance, std::greater<>(), &Importance::share));
    const auto expect_listed_if_it_matters = [&](Component::Kind kind, size_t count) {
      for (size_t index = 0; index < count; ++index) {
        Network changed = network;
        const double q = std::exchange(q_of(changed, {kind, index}), 0);
        if (q == 1 || truth == 0 || truth == 1 || brute_force(changed) > 0.995 * truth) continue;
        EXPECT_TRUE(std::ranges::any_of(result.importance,
                                        [&](const Importance& row) {
                                          return row.component.kind == kind &&
                                                 row.component.index == index;
                                        }))
            << seed << ": component " << index << " is missing";
      }
    };
    expect_listed_if_it_matters(Component::Kind::kLink, network.links.size());
    expect_listed_if_it_matters(Component::Kind::kNode, network.nodes.size());
    expect_listed_if_it_matters(Component::Kind::kGroup, network.groups.size());
    for (const Importance& row : result.importance) {
      Network changed = network;
      const double q = std::exchange(q_of(changed, row.component), 0);
      const double perfect = brute_force(changed);
      EXPECT_NEAR(row.share, 1 - perfect / truth, 4.5 * row.share_error + 1e-12)
          << seed << " " << row.component.name;
      EXPECT_NEAR(row.birnbaum, row.share * truth / q,
                  row.birnbaum * (row.share_error > 0 ? 0.05 : 1e-12) + 1e-15);
      EXPECT_LT(row.share_error, 0.015);
    }
  }
}

TEST(Importance, NamesTheLikeliestCuts) {
  const Result result = estimate(ducted_bridge(), {.importance = true});
  ASSERT_GE(result.cuts.size(), 2U);
  EXPECT_NEAR(result.cuts[0].probability.value, 0.015, 1e-15);
  EXPECT_EQ(result.cuts[0].members.at(0).name + " " + result.cuts[0].members.at(1).name, "C-B D-B");
  EXPECT_NEAR(result.cuts[1].probability.value, 0.2 * 0.4 * 0.15, 1e-15);
}

TEST(Curve, ScalesEveryProbability) {
  const Result result = estimate(generate_network("bridge", {.link_q = 0.02}), {.curve = true});
  ASSERT_EQ(result.curve.size(), 7U);
  for (const CurvePoint& point : result.curve) {
    const double truth =
        brute_force(generate_network("bridge", {.link_q = std::min(1.0, 0.02 * point.scale)}));
    EXPECT_NEAR(point.unreliability->value, truth, 1e-12 * truth);
  }
}

}  // namespace
}  // namespace rarenet::testing
