// The search for likely cuts, the certain bounds, and fatal groups.
#include "host/criteria/connectivity/search.hpp"

#include <random>

#include "host/analysis/likeliest.hpp"
#include "host/criteria/connectivity/reduce.hpp"
#include "host/methods/cuts/survey.hpp"
#include "host/methods/reference/plain.hpp"
#include "tests/support/planted.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

bool has(uint32_t set, int shock) { return (set >> shock & 1) != 0; }

/// By set of shocks: whether it brings the network down.
std::vector<bool> all_failures(const Model& model) {
  std::vector<bool> fails(size_t{1} << model.shock_count());
  std::vector<bool> present(model.shock_count());
  for (uint32_t set = 0; set < fails.size(); ++set) {
    for (int shock = 0; shock < model.shock_count(); ++shock) present[shock] = has(set, shock);
    fails[set] = !reference::works(model, present);
  }
  return fails;
}

/// With their probabilities, likeliest first.
std::vector<std::pair<double, uint32_t>> minimal_cuts(const Model& model,
                                                      const std::vector<bool>& fails) {
  std::vector<std::pair<double, uint32_t>> cuts;
  for (uint32_t set = 0; set < fails.size(); ++set) {
    double probability = fails[set] ? 1 : 0;
    for (int shock = 0; shock < model.shock_count() && probability > 0; ++shock) {
      if (has(set, shock))
        probability *= fails[set ^ 1U << shock] ? 0 : static_cast<double>(model.shocks[shock].q);
    }
    if (probability > 0) cuts.emplace_back(probability, set);
  }
  std::ranges::sort(cuts, std::greater<>());
  return cuts;
}

bool holds(const CutEvent& event, uint32_t set) {
  for (int clause = 0; clause < event.clauses.size(); ++clause) {
    if (std::ranges::none_of(event.clauses[clause], [&](int shock) { return has(set, shock); }))
      return false;
  }
  return true;
}

/// Whether every way of taking one shock from each clause brings the network down.
bool always_fails(const CutEvent& event, const std::vector<bool>& fails, int clause = 0,
                  uint32_t set = 0) {
  if (clause == event.clauses.size()) return fails[set];
  return std::ranges::all_of(event.clauses[clause], [&](int shock) {
    return !has(set, shock) && always_fails(event, fails, clause + 1, set | 1U << shock);
  });
}

/// Enough overlapping groups for the pool of paths to take part.
Network with_many_groups(uint64_t seed) {
  std::mt19937_64 random(seed);
  Network network = generate_network("fed-grid:4x3", {.link_q = 0.0});
  for (size_t i = 0; i < 13; ++i)
    network.groups.push_back({std::to_string(i), 0.01 * static_cast<double>(1 + random() % 20)});
  for (size_t link = 0; link < network.links.size(); ++link) {
    for (int i = 0; i < 2; ++i) network.groups[random() % 13].links.push_back(link);
  }
  return network;
}

Network small_case(uint64_t seed) {
  return seed % 10 == 0 ? with_many_groups(seed) : random_network(seed, static_cast<int>(seed % 3));
}

TEST(CutSearch, ListsEveryCutAboveItsThresholdAndNothingThatIsNoCut) {
  int checked = 0;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    const Model model = build_model(small_case(seed));
    if (model.certain || model.shock_count() > 14) continue;
    const std::vector<bool> fails = all_failures(model);
    const auto cuts = minimal_cuts(model, fails);
    Cancellation never;
    CutSearch search(model, never);
    search.find_likeliest(LikelyCuts::kMostWorkForLikeliest);
    ASSERT_FALSE(search.was_cut_short());
    ASSERT_NEAR(search.likeliest().value() / cuts[0].first, 1, 1e-4) << seed;
    for (const double goal : {cuts[0].first / 5, cuts[0].first / 100, 0.0}) {
      search.deepen(Scaled::of(goal), 1e9);
      ASSERT_LE(search.unlisted().value(), goal * 1.001);
      for (const auto& cut : cuts) {
        if (cut.first <= search.unlisted().value() * 1.001) break;
        ++checked;
        ASSERT_TRUE(std::ranges::any_of(search.events(), [&](const CutEvent& event) {
          return holds(event, cut.second);
        })) << seed;
      }
    }
    for (const CutEvent& event : search.events()) ASSERT_TRUE(always_fails(event, fails)) << seed;
  }
  EXPECT_GT(checked, 2000);
}

TEST(CutSearch, NamesTheTenLikeliestMinimalCuts) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    const Network network = small_case(seed);
    const Model model = build_model(network);
    if (model.certain || model.shock_count() > 14) continue;
    const auto cuts = minimal_cuts(model, all_failures(model));
    Cancellation never;
    const std::vector<Cut> named = likeliest_cuts(network, model, 10, never).cuts;
    ASSERT_EQ(named.size(), std::min<size_t>(cuts.size(), 10)) << seed;
    for (size_t i = 0; i < named.size(); ++i)
      EXPECT_NEAR(named[i].probability.value / cuts[i].first, 1, 1e-4) << seed;
  }
}

TEST(CutSearch, SaysWhenItWasCutShort) {
  const Planted hidden = planted(Neck::kGroups, 12, 1);
  const Model model = build_model(hidden.network);
  Cancellation never;
  CutSearch search(model, never);
  search.find_likeliest(50);
  EXPECT_TRUE(search.was_cut_short());
  EXPECT_GE(search.unlisted().value(), hidden.neck);
  search.find_likeliest(LikelyCuts::kMostWorkForLikeliest);
  EXPECT_FALSE(search.was_cut_short());
  EXPECT_NEAR(search.likeliest().value() / hidden.neck, 1, 1e-4);
}

TEST(Bounds, AreWithinAFactorOfOneAndAHalfOnLattices) {
  for (const char* name : {"lattice20-links-1e-3", "lattice20-mixed-1e-18", "lattice40-shocks-1e-5",
                           "grid30-all-1e-3"}) {
    const auto [network, exact] = named_case(name);
    Cancellation never;
    const Bounds bounds = bounds_in_time(build_model(network), never);
    EXPECT_LE(bounds.low.value(), exact) << name;
    EXPECT_GE(bounds.high.value(), exact) << name;
    EXPECT_LT((bounds.high / bounds.low).value(), 1.5) << name;
  }
}

TEST(Reductions, TakeOutAGroupThatIsFatalAlone) {
  const Planted duct = planted(Neck::kOneGroup, 12, 1);
  EXPECT_NEAR(static_cast<double>(reduce(build_model(duct.network)).offset) / duct.neck, 1, 1e-12);
  EXPECT_EQ(reduce(build_model(planted(Neck::kGroups, 12, 1).network)).offset, 0);
}

}  // namespace
}  // namespace rarenet::testing
