#include <random>

#include "host/engine/run.hpp"
#include "host/methods/splitting/plan.hpp"
#include "tests/device/on_device.hpp"
#include "tests/support/sweep_law.hpp"

namespace rarenet::testing {
namespace {

using ShockSets = std::vector<std::vector<bool>>;

/// One warp sweep of each chain, at depth 1.
ShockSets swept(const std::shared_ptr<Terrain>& terrain, bool ways_help, ShockSets chains) {
  // Two levels at the same depth: the one child is the chain after its sweep, with nothing thinned.
  Ladder ladder(terrain, Timing::kAntiShocks, {1, 1, 1}, Move::kGibbs, 1);
  for (Level& level : ladder.levels) level.trees_help = ways_help;
  DeviceMemory memory;
  const SplittingView view = bind_ladder(memory, ladder);
  const size_t words = view.record_words();
  const int state = SplittingView::kHeaderWords + (view.is_tabulated() ? 0 : view.set_words());
  const auto count = static_cast<uint32_t>(chains.size());
  std::vector<uint32_t> records(count * words);
  std::vector<uint32_t> slots(count);
  for (uint32_t chain = 0; chain < count; ++chain) {
    records[chain * words + 1] = slots[chain] = chain;
    for (ShockId shock = 0; shock < view.model.shocks; ++shock) {
      // The whole state serves as its cut.
      for (const int set : {SplittingView::kHeaderWords, state})
        records[chain * words + set + shock / 32] |= chains[chain][shock] ? 1U << shock % 32 : 0;
    }
  }
  const DeviceBuffer children(records.size() * sizeof(uint32_t));
  const DeviceBuffer survived(count);
  const LevelLaunch launch{{},
                           1,
                           0,
                           count,
                           memory.put(records),
                           memory.put(slots),
                           children.as<uint32_t>(),
                           survived.as<uint8_t>(),
                           nullptr,
                           nullptr,
                           nullptr};
  const CudaStream stream;
  stream.launch_async(
      {splitting_entries(view).in_shared, 2, 64, 2 * view.scratch_words() * sizeof(uint32_t)},
      &view, &launch);
  EXPECT_EQ(stream.download(launch.survived, count), std::vector<uint8_t>(count, 1));
  records = stream.download(launch.children, records.size());
  for (uint32_t chain = 0; chain < count; ++chain) {
    for (ShockId shock = 0; shock < view.model.shocks; ++shock)
      chains[chain][shock] = (records[chain * words + state + shock / 32] >> shock % 32 & 1) != 0;
  }
  return chains;
}

struct Padding {
  int links;
  bool ways_help;
  size_t terminals;
};

class DeviceSweepLaw : public ::testing::TestWithParam<Padding> {};

// A tail of links that changes no answer spreads the bridge's shocks over the chain's words, since
// shocks are sorted by their probabilities.
TEST_P(DeviceSweepLaw, IsKeptOnChainsOfSeveralWords) {
  const QuietContext quiet;
  Network network = ducted_bridge();
  if (GetParam().terminals == 3) network.terminals.push_back(3);
  const Model core = build_model(network);
  const size_t core_links = network.links.size();
  for (int i = 0; i < GetParam().links; ++i) {
    const double share = 1.0 * i / GetParam().links;
    network.links.push_back({i == 0 ? 0 : network.nodes.size() - 1, network.nodes.size(),
                             GetParam().links < 1000 ? 0.6 - 0.58 * share
                             : i % 40 == 0           ? 0.5 * share + 0.01
                                                     : 0.07});
    network.nodes.push_back({"tail" + std::to_string(i)});
  }
  const auto terrain = std::make_shared<Terrain>(build_model(network), quiet.context);
  const std::vector<Shock>& shocks = terrain->model.shocks;
  std::vector<int> in_core;
  for (const Shock& shock : shocks) {
    const auto same = std::ranges::find_if(core.shocks, [&](const Shock& other) {
      return other.kind == shock.kind && other.index == shock.index;
    });
    const bool is_tail =
        shock.kind == Component::Kind::kLink && static_cast<size_t>(shock.index) >= core_links;
    in_core.push_back(is_tail ? -1 : static_cast<int>(same - core.shocks.begin()));
  }
  double expected_in_tail = 0;
  double found_in_tail = 0;
  EXPECT_TRUE(preserves_conditional_law(core, 1500, [&](std::vector<uint32_t> states) {
    std::mt19937 random(shocks.size());
    ShockSets chains(states.size());
    for (size_t chain = 0; chain < states.size(); ++chain) {
      for (const int own : in_core)
        chains[chain].push_back(own < 0 ? random() % 40 < (shocks.size() < 100 ? 16 : 1)
                                        : (states[chain] >> own & 1) != 0);
    }
    chains = swept(terrain, GetParam().ways_help, chains);
    for (size_t chain = 0; chain < states.size(); ++chain) {
      states[chain] = 0;
      for (size_t shock = 0; shock < shocks.size(); ++shock) {
        if (in_core[shock] >= 0) {
          states[chain] |= chains[chain][shock] ? 1U << in_core[shock] : 0;
        } else {
          expected_in_tail += static_cast<double>(shocks[shock].q);
          found_in_tail += chains[chain][shock] ? 1 : 0;
        }
      }
    }
    return states;
  }));
  EXPECT_NEAR(found_in_tail, expected_in_tail, 4 * std::sqrt(expected_in_tail));
}

// A table of all paths; sample paths; three terminals by search alone; more words than lanes.
INSTANTIATE_TEST_SUITE_P(Warp, DeviceSweepLaw,
                         ::testing::Values(Padding{50, true, 2}, Padding{80, true, 2},
                                           Padding{40, false, 3}, Padding{1080, false, 2}));

TEST(DeviceSplitting, AgreesWithEnumeration) {
  Network network = ducted_bridge();
  for (Link& link : network.links) link.q *= 1.6;
  for (const char* method : {"gs-anti", "gs-shock", "cuts-gs"})
    EXPECT_TRUE(agrees(estimate(network, on_cuda(method, method[0] == 'c' ? 1000 : 6000)),
                       brute_force(network)));
  network.terminals.push_back(3);  // Which needs the search.
  EXPECT_TRUE(agrees(estimate(network, on_cuda("gs", 5000)), brute_force(network)));
}

TEST(DeviceSplitting, HitAndRunAgreesWithEnumeration) {
  // Two levels, since thirty steps to a move are slow to interpret.
  const Network network = generate_network("bridge", {.link_q = 0.35});
  EXPECT_TRUE(agrees(estimate(network, on_cuda("gs-hit-and-run", 3600)), brute_force(network)));
}

TEST(DeviceSplitting, CountsTheFailuresThatNoListedCutExplains) {
  const QuietContext quiet;
  const Network network = generate_network("bridge", {.link_q = 0.3});
  const Model model = build_model(network);
  const auto ladder = find_ladder(std::make_shared<Terrain>(model, quiet.context),
                                  Timing::kAntiShocks, Move::kGibbs, quiet.context);
  const auto events =
      std::make_shared<const CutEvents>(model, std::vector{CutEvent::around(model, 0)});
  Context on_gpu = quiet.context;
  on_gpu.device = Device::kCuda;
  const Plan plan{make_splitting_sampler(on_gpu, ladder, events, {})};
  const Estimate found =
      summarize(run_plan(plan, {.replications = 2500}, on_gpu.cancellation).state.tally, plan);
  EXPECT_TRUE(agrees(to_magnitude(found.mean), found.relative_error, brute_force(network)));
}

}  // namespace
}  // namespace rarenet::testing
