#include "host/engine/checkpoint.hpp"

#include <filesystem>

#include "host/base/files.hpp"
#include "host/methods/crude/plan.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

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
  options.replications = 6144;
  estimate(network, options);
  EXPECT_MENTIONS(read_bytes(path), ", sampler ");
  options.replications = 8192;
  constexpr double kLeftAloneInTheFirstRelease = 7.383525371551514e-05;
  EXPECT_NEAR(estimate(network, options).unreliability->value / kLeftAloneInTheFirstRelease, 1,
              1e-12);
}

TEST(Checkpoint, OfSplittingResumesInTheMiddleOfABlockOfRoots) {
  const Network network = named_case("dodeca-shocks-1e-3").network;
  Options options = plain("gs", {}, 10'000);
  const Result alone = estimate(network, options);
  options.checkpoint = ::testing::TempDir() + "block.checkpoint";
  std::filesystem::remove(options.checkpoint);
  options.replications = 5000;
  estimate(network, options);
  options.replications = 10'000;
  EXPECT_EQ(estimate(network, options).unreliability->value, alone.unreliability->value);
}

TEST(Checkpoint, OfAnotherSamplerIsRefused) {
  const QuietContext quiet;
  Options options = plain("crude", {}, 100);
  options.checkpoint = ::testing::TempDir() + "identity.checkpoint";
  std::filesystem::remove(options.checkpoint);
  const Model model = build_model(ducted_bridge());
  Plan plan = plan_crude(model, quiet.context);
  plan.identity = 1;
  Checkpoint(options, "crude", {7}).resume(plan);
  plan.identity = 2;
  EXPECT_MENTIONS(error_of([&] { Checkpoint(options, "crude", {7}).resume(plan); }),
                  "sampler 0000000000000001");
}

}  // namespace
}  // namespace rarenet::testing
