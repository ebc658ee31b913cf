// Graph tools, reductions and the frontier sweep.
#include <random>

#include "host/criteria/connectivity/paths.hpp"
#include "host/methods/exact/solve.hpp"
#include "host/methods/guided/guides.hpp"
#include "host/methods/reference/plain.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

TEST(Exact, MatchesBruteForceWithAndWithoutReductions) {
  Cancellation never;
  for (uint64_t seed = 0; seed < 900; ++seed) {
    const Network network = random_network(seed, static_cast<int>(seed % 3));
    const double truth = brute_force(network);
    SweepBudget budget{1e6};
    ASSERT_NEAR(static_cast<double>(sweep(build_model(network), budget, never)->unreliability),
                truth, 1e-12 * truth)
        << seed;
    ASSERT_NEAR(estimate(network, plain("exact", {})).unreliability->value, truth, 1e-12 * truth)
        << seed;
    // With almost no budget, what is left over must make up the rest.
    const Reduction part = solve_what_is_cheap(build_model(network), {12}, never);
    ASSERT_NEAR(static_cast<double>(part.offset +
                                    part.factor * sweep(part.model, budget, never)->unreliability),
                truth, 1e-12 * truth)
        << seed;
  }
}

TEST(Exact, GivesTheSameDigitsWithAnyThreadsOnLayersOfManyShards) {
  const auto [network, truth] = named_case("grid10-1e-1");
  const double alone = estimate(network, {.method = "exact", .threads = 1}).unreliability->value;
  EXPECT_NEAR(alone / truth, 1, 1e-9);
  EXPECT_EQ(estimate(network, {.method = "exact", .threads = 3}).unreliability->value, alone);
}

TEST(Exact, MatchesTheTableOrRefusesWithAdvice) {
  for (const Row& row : read_rows("bench/data/cases.csv")) {
    const std::string& name = row.at("case");
    const Case known = named_case(name);
    if (name.starts_with("lattice") || name.starts_with("complete") || name.starts_with("grid30")) {
      EXPECT_MENTIONS(error_of([&] { estimate(known.network, plain("exact", {})); }),
                      "use --method auto");
    } else {
      EXPECT_NEAR(estimate(known.network, plain("exact", {})).unreliability->value, known.exact,
                  1e-9 * known.exact)
          << name;
    }
  }
}

/// The largest product of q over sets of undecided shocks that, with those down, part the
/// terminals. `decided` is 1 for down, -1 for up.
double best_cut_by_enumeration(const Model& model, const std::vector<int>& decided) {
  double best = 0;
  for (uint32_t set = 0; set < 1U << model.shock_count(); ++set) {
    std::vector<bool> present(decided.size());
    double probability = 1;
    for (size_t shock = 0; shock < decided.size(); ++shock) {
      const bool chosen = (set >> shock & 1) != 0;
      present[shock] = chosen || decided[shock] == 1;
      if (chosen)
        probability *= decided[shock] == 0 ? static_cast<double>(model.shocks[shock].q) : 0;
    }
    if (probability > best && !reference::works(model, present)) best = probability;
  }
  return best;
}

TEST(IncrementalFlow, FollowsTheMostProbableCutThroughEveryDecision) {
  std::mt19937 random(1);
  int checked = 0;
  for (uint64_t seed = 0; seed < 150; ++seed) {
    const Model model = build_model(random_network(seed, static_cast<int>(seed % 2)));
    if (model.certain) continue;
    const Elements elements(model);
    if (elements.list.size() != model.shocks.size()) continue;
    CutGuide guide(model, elements);
    std::vector<int> decided(model.shocks.size());
    double from_scratch = 1;
    for (const ShockId shock : most_probable_cut(model))
      from_scratch *= static_cast<double>(model.shocks[shock].q);
    EXPECT_NEAR(from_scratch, best_cut_by_enumeration(model, decided), 1e-6);
    for (int element = 0; element < count_of(elements.list); ++element, ++checked) {
      const bool down = random() % 2 == 0;
      for (const bool tried : {!down, down}) {
        decided[elements.list[element].shock] = tried ? 1 : -1;
        ASSERT_NEAR(static_cast<double>(guide.value_if(element, tried)),
                    best_cut_by_enumeration(model, decided), 1e-6)
            << seed;
      }
      guide.decide(element, down);
    }
  }
  EXPECT_GT(checked, 300);
}

TEST(Paths, TheMostProbableOneAvoidsTheWeakLinks) {
  const Model bridge = build_model(generate_network("bridge"));
  EXPECT_EQ(most_probable_tree(bridge), (std::vector{1, 4}));
  EXPECT_EQ(disjoint_trees(bridge, 10).size(), 2);
  EXPECT_EQ(all_simple_paths(build_model(named_case("dodeca-1e-1").network), 1000)->size(), 780);
}

}  // namespace
}  // namespace rarenet::testing
