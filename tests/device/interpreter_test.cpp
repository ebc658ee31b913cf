// What only the interpreter can show: that it catches faults, and what the kernels cost.
#include "tests/device/interpreted.hpp"

namespace rarenet::testing {
namespace {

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

TEST_F(Interpreted, SplittingGivesTheSameDigitsHoweverItIsRun) {
  const Network network =
      generate_network("fed-grid:2x24", {.link_q = 0.06});  // Three words of shocks.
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
  ptx::settings().memory = 3600;
  EXPECT_EQ(estimate(network, on_cuda("gs", 40)).unreliability->value, roomy);
  EXPECT_GT(roomy, 0);
  EXPECT_GT(ptx::counts_of("advance_level").launches, 3 * launches);
}

TEST_F(Interpreted, WholeRunsStayWithinTheirCountsOfInstructions) {
  EXPECT_GT(
      estimate(named_case("dodeca-shocks-1e-3").network, on_cuda("gs", 256)).unreliability->value,
      0);
  EXPECT_LE(ptx::counts_of("").warp_instructions, 256U * 15'000);
  ptx::reset();
  expect_same_as_cpu(named_case("lattice40-shocks-1e-5").network, "turnip", 32);
  EXPECT_LE(ptx::counts_of("").warp_instructions, 32U * 90'000);
  EXPECT_GE(ptx::counts_of("").active_share(), 0.5);
}

TEST_F(Interpreted, OptsInToMoreThan48KbOfSharedMemory) {
  expect_same_as_cpu(generate_network("dodecahedron", {.link_q = 0.1, .node_q = 0.1}), "turnip",
                     40);
  EXPECT_GT(ptx::counts_of("replicate").most_shared_bytes, 48U << 10);
}

TEST_F(Interpreted, ABeamHasNoRaceInAnyOrderOfItsThreads) {
  ptx::settings().order = 1;
  expect_same_as_cpu(generate_network("fed-grid:8x2", {.link_q = 0.05}), "sweep", 1);
}

TEST_F(Interpreted, MostLanesAreActiveAndFewInstructionsUseDoubles) {
  for (const char* method : {"pmc-anti", "turnip-anti"}) {
    ptx::reset();
    expect_same_as_cpu(named_case("dodeca-shocks-1e-3").network, method, 256);
    const ptx::Counts counts = ptx::counts_of("replicate");
    EXPECT_GT(counts.active_share(), 0.5) << method;
    EXPECT_LT(counts.double_instructions, counts.lane_instructions / 64) << method;
  }
  ptx::reset();
  EXPECT_EQ(estimate(named_case("lattice20-shocks-1e-5").network, on_cuda("gs", 32)).failure, "");
  EXPECT_LE(ptx::counts_of("").warp_instructions, 32U * 300'000);
  EXPECT_GT(ptx::counts_of("advance_level").launches, 2U);
  EXPECT_GT(ptx::counts_of("advance_level").active_share(), 0.5);
  EXPECT_EQ(ptx::counts_of("advance_level").double_instructions, 0U);
}

}  // namespace
}  // namespace rarenet::testing
