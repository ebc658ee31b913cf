// The suite that runs on a real GPU where there is one, and on the interpreter elsewhere.
#include "host/base/stream.hpp"
#include "host/methods/splitting/plan.hpp"
#include "kernels/cuda/entry_points.hpp"
#include "tests/device/on_device.hpp"
#include "tests/support/sweep_law.hpp"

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
  for (const char* method : {"pmc-anti", "turnip-anti"}) expect_same_as_cpu(network, method, 9);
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

TEST(DeviceSplitting, ASweepLeavesTheConditionalLawUnchanged) {
  const QuietContext quiet;
  const auto terrain = std::make_shared<Terrain>(build_model(ducted_bridge()), quiet.context);
  // Two levels at the same depth: the one child is the chain after its sweep, with nothing thinned.
  const Ladder ladder(terrain, Timing::kAntiShocks, {1, 1, 1}, Move::kGibbs, 1);
  EXPECT_TRUE(preserves_conditional_law(terrain->model, 3000, [&](std::vector<uint32_t> states) {
    DeviceMemory memory;
    const SplittingView view = bind_ladder(memory, ladder);
    std::vector<uint32_t> parents;
    for (uint32_t i = 0; i < states.size(); ++i)
      parents.insert(parents.end(), {0, i, 0, states[i], states[i]});
    const std::vector<int> slots = indices(count_of(states));
    const DeviceBuffer children(parents.size() * sizeof(uint32_t));
    const DeviceBuffer survived(states.size());
    const LevelLaunch launch{{},
                             1,
                             static_cast<uint32_t>(states.size()),
                             memory.put(parents),
                             memory.put(std::vector<uint32_t>(slots.begin(), slots.end())),
                             children.as<uint32_t>(),
                             survived.as<uint8_t>(),
                             nullptr,
                             nullptr};
    const CudaStream stream;
    stream.launch_async(splitting_entry(Move::kGibbs),
                        {2, 64, 2 * view.scratch_words() * sizeof(uint32_t)}, &view, &launch);
    EXPECT_EQ(stream.download(launch.survived, states.size()),
              std::vector<uint8_t>(states.size(), 1));
    const std::vector<uint32_t> records = stream.download(launch.children, parents.size());
    for (size_t i = 0; i < states.size(); ++i)
      states[i] = records[(i + 1) * view.record_words() - 1];
    return states;
  }));
}

TEST(DeviceSplitting, AgreesWithEnumeration) {
  Network network = ducted_bridge();
  for (Link& link : network.links) link.q *= 1.6;
  for (const char* method : {"gs-anti", "gs-shock"})
    EXPECT_TRUE(agrees(estimate(network, on_cuda(method, 5000)), brute_force(network)));
  // Thirty steps to a move make this one slow to interpret, so it shows only a gross bias.
  EXPECT_TRUE(
      agrees(estimate(network, on_cuda("gs-hit-and-run", 300)), brute_force(network), 4, 0.5));
}

}  // namespace
}  // namespace rarenet::testing
