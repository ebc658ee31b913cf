// Stopping, and the same digits however a run is shared out.
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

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

}  // namespace
}  // namespace rarenet::testing
