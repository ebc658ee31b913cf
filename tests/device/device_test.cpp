// The suite that runs on a real GPU where there is one, and on the interpreter elsewhere.
#include <filesystem>

#include "host/base/stream.hpp"
#include "host/engine/run.hpp"
#include "host/methods/table.hpp"
#include "tests/device/on_device.hpp"

namespace rarenet::testing {
namespace {

constexpr std::array kThreadMethods{"crude",     "crude-skip",  "pmc-anti",     "turnip-anti",
                                    "pmc-shock", "pmc-reverse", "turnip-shock", "ce-crude",
                                    "ce-pmc",    "ce-turnip"};

TEST(DeviceRandom, IsCurandsStreamAndTheCpus) {
  const TestLaunch launch{{0xFEDCBA9876543210, Purpose::kTuning, 0x1FFFFFFFF}, nullptr, 70};
  const auto words = run_block<uint32_t>(TestKernel::kPhilox, launch, 3, 210);
  EXPECT_EQ(run_block<uint32_t>(TestKernel::kCurand, launch, 3, 210), words);
  for (int thread = 0; thread < 3; ++thread) {
    Stream stream(launch.key.at(launch.key.replication + thread));
    for (int i = 0; i < launch.count; ++i)
      ASSERT_EQ(stream.next(), words[thread * launch.count + i]);
  }
}

TEST(DeviceHypoexponential, MatchesHighPrecisionVectors) {
  for (const auto& vector : hypoexponential_vectors()) {
    DeviceMemory memory;
    const auto logs = run_block<double>(
        TestKernel::kHypoexponential, {{}, memory.put(vector.rates), count_of(vector.rates)}, 1, 2);
    EXPECT_NEAR(logs[0], vector.log_tail, log_tolerance(vector.log_tail)) << vector.name;
    EXPECT_NEAR(logs[1], vector.log_cdf, log_tolerance(vector.log_cdf)) << vector.name;
  }
}

TEST(DeviceThreadKernels, AgreeWithTheCpuOnSmallModels) {
  Network similar_rates =
      generate_network("grid:3x3", {.terminals = {"1", "3", "9"}, .link_q = 0.3});
  similar_rates.links[4].q = 0.2;
  Network unlike_rates = ducted_bridge();
  unlike_rates.links[2].q = 0.9;
  for (const Network& network : {generate_network("grid:2x3", {.link_q = 0.2, .node_q = 0.2}),
                                 similar_rates, unlike_rates}) {
    for (const char* method : kThreadMethods) expect_same_as_cpu(network, method, 77);
  }
}

TEST(DeviceThreadKernels, AgreeWithTheCpuInGlobalMemory) {
  const Network network = generate_network("fed-grid:2x70", {.link_q = 0.1});
  for (const char* method : kThreadMethods) expect_same_as_cpu(network, method, 9);
}

TEST(DeviceThreadKernels, AgreeWithTheCpuOnAWideGraph) {
  const Network network = too_wide_for_a_circuit(generate_network("bridge", {.link_q = 0.1}));
  Network shared = network;
  shared.nodes[1].q = 0.1;
  for (const char* method : {"pmc-anti", "turnip-anti"}) {
    expect_same_as_cpu(network, method, 9);
    expect_same_as_cpu(shared, method, 9);
  }
}

GpuFootprint footprint_of(const Network& network, const char* method) {
  QuietContext quiet;
  quiet.context.device = Device::kCuda;
  const Model model = build_model(network);
  return make_plan(find_method(method), model, quiet.context).sampler->footprint();
}

TEST(DeviceMemory, NarrowIndicesHalveTheScratchAndChangeNoValue) {
  const Network lattice = named_case("lattice20-links-1e-3").network;
  EXPECT_LE(footprint_of(lattice, "turnip").scratch_bytes, 8700U);
  for (const char* method : {"pmc", "turnip"}) expect_same_as_cpu(lattice, method, 5);
  EXPECT_LE(
      footprint_of(generate_network("grid:316x316", {.link_q = 1e-3}), "turnip").scratch_bytes,
      1'600'000U);
  expect_same_as_cpu(generate_network("grid:2x22000", {.link_q = 1e-3}), "turnip",
                     1);  // Too large for 16 bits.
  EXPECT_TRUE(footprint_of(named_case("dodeca-1e-3").network, "turnip").is_in_shared);
}

TEST(DeviceSweep, AgreesWithTheCpu) {
  // With more states than the beam is wide, so that some are sampled.
  expect_same_as_cpu(generate_network("fed-grid:8x3", {.link_q = 0.05}), "sweep", 3);
  Network network =
      generate_network("grid:3x4", {.terminals = {"1", "4", "12"}, .link_q = 0.1, .node_q = 0.05});
  network.groups = {{"duct", 0.01, {1, 6, 12}}};
  expect_same_as_cpu(network, "sweep", 3);
}

TEST(DeviceChoice, EverySamplerOfAutoHasAKernelAndTheChoiceIsTheCpus) {
  for (const char* sampler : {"cuts", "sweep", "cuts-gs"})
    EXPECT_EQ(estimate(ducted_bridge(), on_cuda(sampler, 2)).device, "cuda") << sampler;
  const Network wide = named_case("lattice20-links-1e-3").network;
  const Result on_gpu = estimate(wide, on_cuda("auto", 8));
  EXPECT_EQ(on_gpu.device, "cuda");
  EXPECT_EQ(on_gpu.reason, estimate(wide, plain("auto", {}, 8)).reason);
}

TEST(DeviceChoice, ASmallJobStaysOnTheCpuAndALargerOneMovesOver) {
  EXPECT_EQ(estimate(ducted_bridge(), {.method = "turnip"}).device, "cpu");
  const Model model = build_model(generate_network("bridge", {.link_q = 0.2}));
  for (const char* method : {"crude", "turnip-shock", "ce-crude", "ce-pmc", "cuts"}) {
    QuietContext quiet;
    quiet.context.work_before_gpu = 1;
    const Plan on_cpu = make_plan(find_method(method), model, quiet.context);
    quiet.context.device = Device::kAuto;
    const Plan moving = make_plan(find_method(method), model, quiet.context);
    const StopRule rule{.replications = moving.sampler->chunk_size() + 40};
    const Tally expected = run_plan(on_cpu, rule, quiet.cancellation).state.tally;
    EXPECT_NEAR(
        (run_plan(moving, rule, quiet.cancellation).state.tally.total() / expected.total()).value(),
        1, 1e-9)
        << method;
    EXPECT_EQ(moving.sampler->device_of(0), Device::kCpu);
    EXPECT_EQ(moving.sampler->device(), Device::kCuda) << method;
  }
}

TEST(DeviceCheckpoint, ThatMovesSaysWhetherTheDigitsWillDiffer) {
  for (const auto& [method, effect] :
       {std::pair{"gs", "the digits will differ"}, {"pmc-reverse", "only by rounding"}}) {
    Options options = plain(method, {}, 4096);
    options.checkpoint = ::testing::TempDir() + "moved.checkpoint";
    std::filesystem::remove(options.checkpoint);
    const auto warnings = [&] { return warnings_of(estimate(ducted_bridge(), options)); };
    EXPECT_EQ(warnings(), "");
    options.replications = 4100;
    EXPECT_EQ(warnings(), "");
    options.device = "cuda";
    const std::string moved = warnings();
    EXPECT_MENTIONS(moved, "was made on the CPU, and has been continued on a GPU");
    EXPECT_MENTIONS(moved, effect);
  }
}

TEST(DeviceThreadKernels, AgreeWithTheCpuAtAwkwardCounts) {
  for (const uint64_t count : {1, 31, 33, 129, 4099})
    expect_same_as_cpu(generate_network("bridge", {.link_q = 1e-3}), "turnip", count);
}

TEST(DeviceThreadKernels, CutsAgreesWithTheCpu) {
  Network network = generate_network("fed-grid:3x3", {.link_q = 0.1});
  network.nodes[1].q = 0.05;
  network.groups = {{"duct", 0.01, {1, 6}}};
  expect_same_as_cpu(network, "cuts", 70);
  expect_same_as_cpu(generate_network("grid:5x5", {.terminals = {"all"}, .link_q = 0.2}), "cuts",
                     40);
}

TEST(DeviceMarkov, EverySchemeAgreesWithTheCpu) {
  for (const MethodInfo& method : markov_methods()) {
    if (method.name == "auto" || method.name == "exact") continue;
    RepairableSystem system = read_system(RARENET_SOURCE_DIR "/tests/data/markov/parallel.json");
    for (ComponentClass& component_class : system.classes)
      component_class.failure_rate = component_class.repair_rate / 2;
    expect_same_as_cpu(system, method.name, 45);
  }
  expect_same_as_cpu(read_system(RARENET_SOURCE_DIR "/tests/data/markov/twenty-classes.json"),
                     "zero-variance", 5);
}

}  // namespace
}  // namespace rarenet::testing
