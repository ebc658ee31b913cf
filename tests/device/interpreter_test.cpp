// What only the interpreter can show: that it catches faults, how the driver meets failures, and
// how busy the lanes are.
#include "tests/ptx/interpreter.hpp"
#include "tests/device/on_device.hpp"

namespace rarenet::testing {
namespace {

class Interpreted : public ::testing::Test {
  void SetUp() override { ptx::reset(); }
  void TearDown() override { ptx::reset(); }
};

std::string fault_in(TestKernel kernel, int planted, uint64_t order) {
  ptx::reset();
  ptx::settings().order = order;
  return error_of<DeviceError>([&] { run_block<uint32_t>(kernel, {.count = planted}, 64, 64); });
}

TEST_F(Interpreted, CatchesEachPlantedFaultAndNothingElse) {
  using enum TestKernel;
  for (const auto& [kernel, expected] : {std::pair{kRace, "race with thread"},
                                         {kWarpRace, "race with thread"},
                                         {kSharedOverrun, "overrun: shared"},
                                         {kGlobalOverrun, "overrun: 4 bytes"},
                                         {kDivergentBarrier, "divergent barrier"},
                                         {kBadMask, "bad mask"},
                                         {kWarpDeadlock, "deadlock"}}) {
    for (const uint64_t order : {0, 1}) {
      EXPECT_EQ(fault_in(kernel, 0, order), "nothing was thrown") << expected;
      EXPECT_MENTIONS(fault_in(kernel, 1, order), expected);
    }
  }
  EXPECT_MENTIONS(fault_in(kUnknownInstruction, 0, 0), "unknown instruction match.any");
}

TEST_F(Interpreted, SaysThatItIsNoGpu) {
  EXPECT_MENTIONS(estimate(ducted_bridge(), on_cuda("turnip", 1)).device_name, "interpreted");
}

TEST_F(Interpreted, StorageFollowsTheSizeOfTheModel) {
  for (const size_t shared : {48 << 10, 256}) {
    for (const char* method : {"turnip", "pmc-shock", "turnip-shock", "ce-pmc", "crude"}) {
      ptx::reset();
      ptx::settings().shared_memory = shared;
      expect_same_as_cpu(generate_network("bridge", {.link_q = 0.2}), method, 300);
      EXPECT_EQ(ptx::counts_of("replicate").launches_with_shared > 0, shared > 256) << method;
    }
  }
}

TEST_F(Interpreted, ShortOfMemoryMeansSmallerBatchesAndThenAnError) {
  const Network network = generate_network("bridge", {.link_q = 0.2});
  ptx::settings().largest_allocation = 300'000;  // Though far more is said to be free.
  expect_same_as_cpu(network, "pmc", 40'000);
  ptx::settings().largest_allocation = 1000;
  const std::string message =
      error_of<DeviceError>([&] { estimate(network, on_cuda("pmc", 100)); });
  EXPECT_MENTIONS(message, "cudaMalloc");
  EXPECT_MENTIONS(message, "--device cpu");
}

TEST_F(Interpreted, AFailedLaunchNamesTheCallAndGivesNoNumber) {
  for (const char* method : {"turnip", "gs"}) {
    for (const int good_launches : {0, 1}) {
      ptx::settings().failing_launch = good_launches;
      const Result result = estimate(ducted_bridge(), on_cuda(method, 50));
      EXPECT_MENTIONS(result.failure, method[0] == 'g' && good_launches == 1
                                          ? "cub::DeviceSelect::Flagged failed"
                                          : "cudaLaunchKernel failed");
      EXPECT_FALSE(result.unreliability.has_value());
      EXPECT_FALSE(result.trusted);
    }
  }
}

TEST_F(Interpreted, UsesEveryDeviceAndFallsBackWithNone) {
  ptx::settings().devices = 2;
  expect_same_as_cpu(generate_network("bridge", {.link_q = 0.2}), "pmc", 40'000);
  EXPECT_EQ(ptx::counts_of("replicate").devices_used, 3U);
  ptx::settings().devices = 0;
  EXPECT_EQ(estimate(ducted_bridge(), {.method = "turnip"}).device, "cpu");
  EXPECT_MENTIONS(error_of<DeviceError>([] { estimate(ducted_bridge(), on_cuda("turnip", 1)); }),
                  "cudaGetDeviceCount");
}

TEST_F(Interpreted, EachRankTriesOnlyItsOwnDevice) {
  ptx::settings().devices = 2;
  for (const int rank : {0, 1, 2}) {
    const GpuSurvey survey = survey_gpus(rank);
    ASSERT_EQ(survey.usable.size(), 1U);
    EXPECT_EQ(survey.usable[0].ordinal, rank % 2);
  }
}

TEST_F(Interpreted, SplittingGivesTheSameDigitsHoweverItIsRun) {
  const Network network =
      generate_network("fed-grid:2x12", {.link_q = 0.08});  // Two words of shocks.
  for (const auto& [method, roots] : {std::pair{"gs-anti", 24}, {"gs-hit-and-run", 8}}) {
    const auto run =
        [&, options = on_cuda(method, roots)](const std::function<void(ptx::Settings&)>& change) {
          ptx::reset();
          change(ptx::settings());
          const Result result = estimate(network, options);
          EXPECT_EQ(result.failure, "");
          return result.unreliability.value_or(Magnitude{}).value;
        };
    const double first = run([](auto&) {});
    EXPECT_GT(first, 0);
    for (const uint64_t order : {1, 2, 3})
      EXPECT_EQ(run([&](auto& settings) { settings.order = order; }), first);
    EXPECT_EQ(run([](auto& settings) { settings.shared_memory = 128; }), first);
    EXPECT_EQ(ptx::counts_of("advance_level").launches_with_shared, 0U);
  }
}

TEST_F(Interpreted, AFullPopulationBufferDropsNoChain) {
  const Network network = generate_network("bridge", {.link_q = 0.02});
  const double roomy = estimate(network, on_cuda("gs", 40)).unreliability->value;
  const uint64_t launches = ptx::counts_of("advance_level").launches;
  ptx::reset();
  ptx::settings().largest_allocation = 1500;
  ptx::settings().memory = 2400;
  EXPECT_EQ(estimate(network, on_cuda("gs", 40)).unreliability->value, roomy);
  EXPECT_GT(roomy, 0);
  EXPECT_GT(ptx::counts_of("advance_level").launches, 3 * launches);
}

TEST_F(Interpreted, MostLanesAreActiveAndFewInstructionsUseDoubles) {
  for (const char* method : {"pmc-anti", "turnip-anti"}) {
    ptx::reset();
    expect_same_as_cpu(named_case("dodeca-shocks-1e-3").network, method, 256);
    const ptx::Counts counts = ptx::counts_of("replicate");
    EXPECT_GT(counts.active_share(), 0.5) << method;
    EXPECT_LT(counts.double_instructions, counts.lane_instructions / 64) << method;
  }
  EXPECT_EQ(estimate(named_case("lattice20-shocks-1e-5").network, on_cuda("gs", 4)).failure, "");
  EXPECT_GT(ptx::counts_of("advance_level").launches, 2U);
  EXPECT_GT(ptx::counts_of("advance_level").active_share(), 0.5);
  EXPECT_EQ(ptx::counts_of("advance_level").double_instructions, 0U);
}

}  // namespace
}  // namespace rarenet::testing
