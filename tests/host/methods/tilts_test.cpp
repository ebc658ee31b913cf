// The mixture of `tilts` by itself, against enumeration and known variances.
#include <random>

#include "host/engine/doubts.hpp"
#include "host/methods/tilts/plan.hpp"
#include "host/methods/tilts/set_search.hpp"
#include "tests/support/banks.hpp"
#include "tests/support/flows.hpp"

namespace rarenet::testing {
namespace {

Mixture with_no_cuts(const Model& model) {
  return {std::make_shared<CutEvents>(model, std::vector<CutEvent>())};
}

/// With no listed cut, all of the value comes from the weights.
Estimate estimate_by(const Model& model, const Mixture& mixture, int draws) {
  const QuietContext quiet;
  const TiltBasis basis(model);
  return summarize(MixtureProbe(basis, mixture).run(draws, 0, quiet.context).tally, {});
}

PocketOdds random_pockets(const Model& model, int count, int most_members, double odds,
                          std::mt19937_64& random) {
  PocketOdds pockets;
  for (ShockId shock = 0; shock < model.shock_count(); ++shock)
    pockets.alone.push_back(0.1L * (random() % 3));
  std::vector<ShockId> shocks = indices(model.shock_count());
  for (int pocket = 0; pocket < count; ++pocket) {
    std::ranges::shuffle(shocks, random);
    pockets.members.append(std::span(shocks).first(
        std::min<size_t>(shocks.size(), 2 + random() % (most_members - 1))));
    pockets.odds.push_back(odds);
  }
  return pockets;
}

TEST(TiltMixture, OfAnyNodeSetsAndPocketsIsUnbiased) {
  for (uint64_t seed = 0, tried = 0; tried < 25; ++seed) {
    const Network network = random_flow_network(seed);
    const Model model = build_model(network);
    const double truth = brute_force_flow(network);
    if (model.certain || truth < 0.05) continue;
    ++tried;
    std::mt19937_64 random(seed);
    Mixture mixture = with_no_cuts(model);
    for (int set = 0; set < 4; ++set) {
      const uint64_t inside = (random() | 2) & ~uint64_t{1};
      double work = 0;
      const Entrances entrances =
          entrances_of(model, [&](NodeId node) { return (inside >> node & 1) != 0; });
      std::ranges::move(tilts_for(model, entrances, work), std::back_inserter(mixture.tilts));
    }
    mixture.pockets = {random_pockets(model, 6, 3, 0.2, random),
                       random_pockets(model, 2, 4, 1, random)};
    mixture.shares.assign(mixture.tilts.size() + 2, 1);
    const Estimate found = estimate_by(model, mixture, 100'000);
    EXPECT_TRUE(agrees(to_magnitude(found.mean), found.relative_error, truth, 4.5)) << seed;
  }
}

// Most draws hold more pockets, with more ways to cover them, than the sum has room for.
TEST(TiltMixture, IsUnbiasedWherePocketsAreLeftOutOfItsSum) {
  const auto [network, exact] = bank({.units = 14, .unit_q = 0.5, .spare = 7, .tie_q = 0});
  Network units_alone = network;
  for (Link& link : units_alone.links) link.q = link.q == 0.5 ? 0.5 : 0;
  const Model model = build_model(units_alone);
  std::mt19937_64 random(1);
  Mixture mixture = with_no_cuts(model);
  mixture.pockets = {random_pockets(model, 200, 2, 0.005, random)};
  mixture.shares = {0.1, 0.9};
  const Estimate found = estimate_by(model, mixture, 20'000);
  EXPECT_TRUE(agrees(to_magnitude(found.mean), found.relative_error, exact));
}

// For k or more of n, the variance of one tilt follows from the binomial law.
TEST(TiltMixture, HasTheVarianceOfAnExponentialTilt) {
  const auto [network, exact] = bank({.tie_q = 0});
  const Model model = build_model(network);
  double work = 0;
  Mixture mixture = with_no_cuts(model);
  mixture.tilts =
      tilts_for(model, entrances_of(model, [](NodeId node) { return node != 0; }), work);
  ASSERT_EQ(mixture.tilts.size(), 1U);
  const double tilted = mixture.tilts[0].members.at(0).q;
  EXPECT_NEAR(300 * tilted, 58.5, 0.5);
  EXPECT_GT(mixture.tilts[0].log_bound, std::log(exact));
  double squares = 0;
  for (int down = 59; down <= 300; ++down) {
    squares +=
        std::exp(std::lgamma(301) - std::lgamma(down + 1) - std::lgamma(301 - down) +
                 down * std::log(0.01 / tilted) + (300 - down) * std::log(0.81 / (1 - tilted)));
  }
  const Estimate found = estimate_by(model, mixture, 30'000);
  EXPECT_TRUE(agrees(to_magnitude(found.mean), found.relative_error, exact));
  EXPECT_NEAR(*found.relative_variance / (squares / exact / exact - 1), 1, 0.1);
}

double best_guess(const Network& network) {
  const QuietContext quiet;
  const Model model = build_model(network);
  double best = 0;
  double work = 0;
  for (const Entrances& set : search_node_sets(model, TiltedGraph(model), {}, quiet.context).sets) {
    for (const SetTilt& tilt : tilts_for(model, set, work))
      best = std::max(best, std::exp(tilt.log_guess));
  }
  return best;
}

// At every tilt the minimum cut is the long bank or the ties, and never the short bank between.
TEST(NodeSetSearch, FindsABankThatOthersHideAtEveryTilt) {
  Network network = bank({.spare = 75, .tie_q = 1e-6}).network;
  const size_t middle = network.nodes.size();
  network.nodes.push_back({"middle"});
  for (Link& link : network.links) link.source = link.id.starts_with("tie") ? middle : link.source;
  network.links.insert(network.links.end(), 36, {0, middle, 0.03, "", 7.5});
  const double seven_down = bank({.units = 36, .unit_q = 0.03, .spare = 6, .tie_q = 0}).exact;
  EXPECT_NEAR(std::log(best_guess(network) / seven_down), 0, 1.5);
}

// The loads by themselves are the minimum cut, and any one of them is cheaper than the units.
TEST(NodeSetSearch, FindsTheSuppliesBehindManySmallLoads) {
  auto [network, exact] = bank({.tie_q = 0});
  network.sources = {network.terminals[0]};
  network.terminals.clear();
  const size_t mesh = network.sources[0];
  for (size_t load = 0; load < 250; ++load) {
    network.links.push_back({load % mesh, network.nodes.size(), 1e-4, "", 1});
    network.nodes.push_back({.id = "load " + std::to_string(load), .load = 1});
  }
  EXPECT_NEAR(std::log(best_guess(network) / exact), 0, 1.5);
}

TEST(Witnesses, AddWhatARunHasNotMetToItsErrorAndThenCastDoubt) {
  Tally tally;
  for (int replication = 0; replication < 10'000; ++replication) tally.add(Scaled::of(1e-9));
  Plan plan;
  plan.witnesses = {{Scaled::of(3e-11), 1e-9}, {Scaled::of(5e-10), 0.1}};
  EXPECT_NEAR(*summarize(tally, plan).relative_error, 0.03, 0.001);
  EXPECT_TRUE(doubts_about(tally, plan).empty());
  plan.witnesses[1].chance = 1e-8;
  EXPECT_MENTIONS(doubts_about(tally, plan).at(0), "about 5.3e-10 that this run has not");
}

TEST(Witnesses, LetOneLargeReplicationWidenTheErrorWhereItWouldCastDoubt) {
  Tally tally;
  for (int replication = 0; replication < 10'000; ++replication) tally.add(Scaled::of(1));
  tally.add(Scaled::of(200));
  Plan plan;
  const double sampled = *summarize(tally, plan).relative_error;
  EXPECT_MENTIONS(doubts_about(tally, plan).at(0), "unstable");
  plan.witnesses = {{Scaled::of(0.01), 0.1}};
  EXPECT_TRUE(doubts_about(tally, plan).empty());
  EXPECT_NEAR(*summarize(tally, plan).relative_error, sampled + 200.0 / 10'200, 1e-9);
}

TEST(SecondOpinion, ThatIsRoughAgreesWithinAFactorOrWithWhatItCannotMeet) {
  SecondOpinion rough{"splitting", Scaled::of(1e-8), 0.25, true};
  EXPECT_TRUE(rough.agrees_with(Scaled::of(2e-8), 0.01));
  EXPECT_FALSE(rough.agrees_with(Scaled::of(3e-9), 0.01));
  EXPECT_FALSE(rough.agrees_with(Scaled::of(4e-8), 0.01));
  rough.with_unmet = Scaled::of(3e-8);
  EXPECT_TRUE(rough.agrees_with(Scaled::of(4e-8), 0.01));
  EXPECT_FALSE(rough.agrees_with(Scaled::of(3e-9), 0.01));
}

}  // namespace
}  // namespace rarenet::testing
