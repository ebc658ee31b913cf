// Stopping, determinism, verdicts, importance and the curve.
#include <filesystem>
#include <utility>

#include "host/engine/checkpoint.hpp"
#include "host/io/text/text.hpp"
#include "host/methods/crude/plan.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

std::string warnings_of(const Result& result) {
  std::string all;
  for (const std::string& warning : result.warnings) all += warning + "\n";
  return all;
}

Result checked(const std::string& name, const std::string& method,
               std::optional<uint64_t> replications) {
  Options options = plain(method, {}, replications);
  options.cross_check = true;
  return estimate(named_case(name).network, options);
}

TEST(Threads, ChangeNoDigit) {
  const Network network = generate_network("grid:4x4", {.link_q = 0.1});
  for (const MethodInfo& method : methods()) {
    Options options = plain(method.name, 0.04);
    options.threads = 1;
    const Result one = estimate(network, options);
    options.threads = 3;
    const Result three = estimate(network, options);
    EXPECT_EQ(one.unreliability->value, three.unreliability->value) << method.name;
    EXPECT_EQ(one.relative_error, three.relative_error) << method.name;
    EXPECT_EQ(one.replications, three.replications) << method.name;
  }
}

TEST(Stopping, RunsExactlyTheCountThatWasAskedFor) {
  const Network network = named_case("dodeca-1e-1").network;
  for (const char* method : {"turnip", "crude-skip", "gs", "rvr"}) {
    for (const uint64_t count : {1, 12'345})
      EXPECT_EQ(estimate(network, plain(method, {}, count)).replications, count) << method;
  }
  Options other_seed = plain("turnip", {}, 100);
  other_seed.seed = 2;
  EXPECT_NE(estimate(network, other_seed).unreliability->value,
            estimate(network, plain("turnip", {}, 100)).unreliability->value);
}

TEST(Stopping, SaysWhenItFallsShort) {
  const Network network = named_case("dodeca-1e-1").network;
  Options options = plain("turnip", 1e-8);
  options.time_limit = 0.05;
  EXPECT_MENTIONS(warnings_of(estimate(network, options)), "time limit and stopped short");

  options.time_limit = 1e9;
  std::atomic<uint64_t> seen = 0;
  options.on_progress = [&](const Progress& progress) { seen = progress.replications; };
  options.interrupted = [&] { return seen > 50'000; };
  const Result interrupted = estimate(network, options);
  EXPECT_EQ(interrupted.stopped_by, StopReason::kInterrupt);
  EXPECT_TRUE(agrees(interrupted, named_case("dodeca-1e-1").exact));

  options.method = "gs";  // Interrupted in its pilot.
  const Result nothing = estimate(network, options);
  EXPECT_FALSE(nothing.unreliability.has_value());
  EXPECT_FALSE(nothing.trusted);
  options.device = "reference";
  EXPECT_EQ(estimate(network, options).device, "reference");
}

TEST(Options, AreChecked) {
  const Network network = ducted_bridge();
  EXPECT_MENTIONS(error_of([&] { estimate(network, {.rel_error = 0}); }), "--rel-error");
  EXPECT_MENTIONS(error_of([&] { estimate(network, {.confidence = 95}); }), "--confidence");
  EXPECT_MENTIONS(error_of([&] { estimate(network, {.method = "rvr", .device = "cuda"}); }),
                  "no GPU kernel");
  Network broken = network;
  broken.links[0].q = std::nan("");
  EXPECT_MENTIONS(error_of([&] { estimate(broken); }), "link 0");
  broken = network;
  broken.groups[0].links = {9};
  EXPECT_MENTIONS(error_of([&] { estimate(broken); }), "index 9");
}

TEST(Checkpoint, OfFormatOneStillResumes) {
  const std::string path = ::testing::TempDir() + "format_one.checkpoint";
  std::filesystem::copy_file(RARENET_SOURCE_DIR "/tests/data/format-1.checkpoint", path,
                             std::filesystem::copy_options::overwrite_existing);
  Options options = plain("turnip", {}, 50'000);
  const Result alone = estimate(generate_network("bridge"), options);
  options.checkpoint = path;
  uint64_t first_count = 0;
  options.on_progress = [&](const Progress& progress) {
    first_count = first_count == 0 ? progress.replications : first_count;
  };
  options.threads = 1;
  EXPECT_NEAR(estimate(generate_network("bridge"), options).unreliability->value,
              alone.unreliability->value, 1e-12 * alone.unreliability->value);
  EXPECT_GT(first_count, 16'384U);
}

TEST(Checkpoint, OfACorrectedSamplerIsKeptAndTheRunStartsAfresh) {
  const std::string path = ::testing::TempDir() + "corrected.checkpoint";
  const std::string stored = RARENET_SOURCE_DIR "/tests/data/format-1-auto.checkpoint";
  std::filesystem::copy_file(stored, path, std::filesystem::copy_options::overwrite_existing);
  std::filesystem::remove(path + ".0.1.0");
  const Network network = named_case("lattice20-links-1e-3").network;
  Options options = plain("auto", {}, 4096);
  const Result alone = estimate(network, options);
  options.checkpoint = path;
  const Result afresh = estimate(network, options);
  EXPECT_EQ(afresh.unreliability->value, alone.unreliability->value);
  EXPECT_MENTIONS(warnings_of(afresh), "held 2048 replications of cuts");
  EXPECT_EQ(read_bytes(path + ".0.1.0"), read_bytes(stored));
  EXPECT_EQ(warnings_of(estimate(network, options)), "");
}

TEST(Checkpoint, OfSplittingFromTheFirstReleaseResumesAndThenNamesItsLevels) {
  const std::string path = ::testing::TempDir() + "splitting.checkpoint";
  std::filesystem::copy_file(RARENET_SOURCE_DIR "/tests/data/format-1-gs.checkpoint", path,
                             std::filesystem::copy_options::overwrite_existing);
  const Network network = generate_network("bridge");
  Options options = plain("gs", {}, 2000);
  options.checkpoint = path;
  EXPECT_MENTIONS(error_of([&] { estimate(network, options); }), "already holds 4096");
  options.replications = 8192;
  const double resumed = estimate(network, options).unreliability->value;
  EXPECT_NEAR(resumed / estimate(network, plain("gs", {}, 8192)).unreliability->value, 1, 1e-12);
  EXPECT_MENTIONS(read_bytes(path), ", sampler ");
}

TEST(Checkpoint, OfAnotherSamplerIsRefused) {
  const QuietContext quiet;
  Options options = plain("crude", {}, 100);
  options.checkpoint = ::testing::TempDir() + "identity.checkpoint";
  std::filesystem::remove(options.checkpoint);
  const Model model = build_model(ducted_bridge());
  Plan plan = plan_crude(model, quiet.context);
  plan.identity = 1;
  Checkpoint(options, "crude", 7).resume(plan);
  plan.identity = 2;
  EXPECT_MENTIONS(error_of([&] { Checkpoint(options, "crude", 7).resume(plan); }),
                  "sampler 0000000000000001");
}

TEST(Verdict, NoFailureGivesAnUpperLimit) {
  const Result result = checked("lattice20-links-1e-3", "crude", 1000);
  EXPECT_EQ(result.unreliability->value, 0);
  EXPECT_FALSE(result.relative_error.has_value());
  EXPECT_FALSE(result.trusted);
  EXPECT_GE(result.interval.high.value, 2.004e-6);
  EXPECT_LE(result.interval.high.value, 3.0 / 1000);
  EXPECT_MENTIONS(to_text(result), "at most");
}

TEST(Verdict, CatchesThePapersConfidentMistakes) {
  const Result minpath = checked("dodeca3-series-1e-4", "is-minpath", 2000);
  EXPECT_LT(minpath.unreliability->value, 2e-12);
  EXPECT_FALSE(minpath.trusted);
  EXPECT_MENTIONS(warnings_of(minpath), "lower bound");
  const Result lattice = checked("lattice20-shocks-1e-10", "pmc-anti", 2000);
  EXPECT_FALSE(lattice.trusted);
  EXPECT_NEAR(lattice.bounds.low.value, 8e-20, 1e-23);
  EXPECT_FALSE(checked("dodeca-1e-3", "is-mincut", 100).trusted);
  EXPECT_TRUE(checked("dodeca-1e-3", "is-mincut", {}).trusted);
}

TEST(Auto, SamplesWideNetworksAndSaysWhy) {
  for (const char* name :
       {"lattice20-shocks-1e-5", "lattice20-mixed-1e-18", "lattice20-links-1e-3"}) {
    const Result result = checked(name, "auto", {});
    const double exact = named_case(name).exact;
    EXPECT_EQ(result.method, "cuts");
    EXPECT_MENTIONS(result.reason, "too wide");
    EXPECT_TRUE(result.trusted);
    EXPECT_TRUE(agrees(result, exact));
    EXPECT_TRUE(result.bounds.low.value <= exact && exact <= result.bounds.high.value);
  }
  EXPECT_EQ(checked("rails200", "auto", {}).method, "exact");
}

double& q_of(Network& network, const Component& component) {
  return component.kind == Component::Kind::kLink   ? network.links[component.index].q
         : component.kind == Component::Kind::kNode ? network.nodes[component.index].q
                                                    : network.groups[component.index].q;
}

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
