#include "host/methods/splitting/gibbs.hpp"
#include "tests/support/sweep_law.hpp"

namespace rarenet::testing {
namespace {

SweepAll cpu_sweep(const Terrain& terrain, const Level& level) {
  return [&](std::vector<uint32_t> states) {
    GibbsMover<Connectivity> mover(terrain);
    TerrainJudge<Connectivity> judge(terrain);
    mover.random().restart({});
    for (uint32_t& state : states) {
      ShockChain chain;
      for (; state != 0; state &= state - 1) chain.shocks.push_back(lowest_bit(state));
      EXPECT_TRUE(judge.is_down_with(chain.shocks, false, chain.cut));
      mover.move(level, chain);
      for (const ShockId shock : chain.shocks) state |= 1U << shock;
    }
    return states;
  };
}

TEST(GibbsSweep, LeavesTheConditionalLawUnchangedOnEachOfItsPaths) {
  const QuietContext quiet;
  Network network = ducted_bridge();
  for (const char* shape : {"two terminals", "crowded links", "three terminals"}) {
    if (shape[0] == 'c')
      network.groups.insert(network.groups.end(), {{"river", 0.3, {2, 3}}, {"hill", 0.1, {3, 4}}});
    if (shape[1] == 'h') network.terminals.push_back(3);
    Terrain terrain(build_model(network), quiet.context);
    Level level(terrain, Timing::kAntiShocks, 1, 1);
    EXPECT_EQ(terrain.all_paths.has_value(), shape[1] != 'h');
    EXPECT_TRUE(preserves_conditional_law(terrain.model, 200'000, cpu_sweep(terrain, level)))
        << shape;
    terrain.all_paths.reset();
    for (const bool trees_help : {true, false}) {
      level.trees_help = trees_help;
      EXPECT_TRUE(preserves_conditional_law(terrain.model, 200'000, cpu_sweep(terrain, level)))
          << shape << trees_help;
    }
  }
}

TEST(GibbsSweep, ThePathTableAndTheSearchGiveTheSameChain) {
  const QuietContext quiet;
  for (const char* family : {"dodecahedron", "dodecahedra-parallel:3"}) {
    const Terrain with_table(
        build_model(
            generate_network(family, {.link_q = 0.4, .node_q = 0.2, .perfect_terminals = true})),
        quiet.context);
    ASSERT_TRUE(with_table.all_paths.has_value());
    Terrain without = with_table;
    without.all_paths.reset();
    const Level level(without, Timing::kAntiShocks, 1, 1);
    std::array movers{GibbsMover<Connectivity>(with_table), GibbsMover<Connectivity>(without)};
    std::array<ShockChain, 2> chains;
    for (const int i : {0, 1}) {
      while (!movers[i].start(level, chains[i])) {
      }
    }
    for (int sweep = 0; sweep < 300; ++sweep) {
      ASSERT_EQ(chains[0].shocks, chains[1].shocks) << family;
      for (const int i : {0, 1}) movers[i].move(level, chains[i]);
    }
  }
}

TEST(GibbsSweep, MendingALongCutAndSearchingAgainGiveTheSameChain) {
  const QuietContext quiet;
  const Terrain mending(
      build_model(generate_network("fed-grid:14x4",
                                   {.link_q = 0.5, .node_q = 0.1, .perfect_terminals = true})),
      quiet.context);
  auto map = std::make_shared<SearchMap>(*std::get<0>(mending.map));
  ASSERT_TRUE(std::exchange(map->has_long_cuts, false) && !mending.all_paths);
  Terrain searching = mending;
  searching.map = map;
  const Level level(mending, Timing::kAntiShocks, 1, 1);
  std::array movers{GibbsMover<Connectivity>(mending), GibbsMover<Connectivity>(searching)};
  std::array<ShockChain, 2> chains;
  for (const int i : {0, 1}) {
    while (!movers[i].start(level, chains[i])) {
    }
  }
  for (int sweep = 0; sweep < 2000; ++sweep) {
    for (const int i : {0, 1}) movers[i].move(level, chains[i]);
    ASSERT_EQ(chains[0].shocks, chains[1].shocks) << sweep;
  }
}

TEST(GibbsSweep, TheLawTestCatchesASweepThatOnlyAdds) {
  const Model model = build_model(ducted_bridge());
  EXPECT_FALSE(preserves_conditional_law(model, 3000, [](std::vector<uint32_t> states) {
    for (size_t i = 0; i < states.size(); ++i) states[i] |= 1U << i % 7;
    return states;
  }));
}

TEST(Splitting, HitAndRunIsUnbiasedOnTheDodecahedron) {
  const auto [network, exact] = named_case("dodeca-1e-1");
  EXPECT_TRUE(agrees(estimate(network, plain("gs-hit-and-run", 0.024)), exact));
}

TEST(Splitting, SaysWhenTheLevelsStopAdvancing) {
  Network network{{{"A"}, {"B"}}, std::vector<Link>(20, {0, 1, 1e-300}), {}, {0, 1}, {}};
  EXPECT_MENTIONS(error_of<std::runtime_error>([&] { estimate(network, plain("gs", 0.1)); }),
                  "levels stopped advancing");
}

}  // namespace
}  // namespace rarenet::testing
