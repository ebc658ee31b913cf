// The building blocks of a replication, on one core.
#include <benchmark/benchmark.h>

#include <random>

#include "bench/fixtures.hpp"
#include "kernels/core/components.hpp"
#include "kernels/core/hypoexponential.hpp"

namespace rarenet::bench {
namespace {

void philox_1024_words(benchmark::State& state) {
  std::array<uint32_t, 1024> words{};
  for (uint64_t number = 0; state.KeepRunning(); ++number) {
    fill_words(StreamKey().at(number), 0, words.data(), count_of(words));
    benchmark::DoNotOptimize(words);
  }
}
BENCHMARK(philox_1024_words);

void union_find_760_links(benchmark::State& state) {
  const Model model = lattice();
  // Many orders, so that the branch predictor cannot learn one.
  std::vector<std::vector<LinkEnds>> orders(256, model.ends);
  std::mt19937 random(model.nodes);
  for (auto& order : orders) std::ranges::shuffle(order, random);
  std::vector<int64_t> memory(size_t{2} * model.nodes);
  Scratch scratch(memory.data());
  Components components(model.view(), scratch);
  for (size_t round = 0; state.KeepRunning(); ++round) {
    components.reset(model.view());
    for (const LinkEnds link : orders[round % orders.size()]) {
      if (const LinkEnds pair = components.by_size(link); pair.a != pair.b) components.unite(pair);
    }
    benchmark::DoNotOptimize(components.terminals_joined());
  }
}
BENCHMARK(union_find_760_links);

void hypoexponential_36_steps(benchmark::State& state, double decades) {
  std::vector<double> rates = repair_rates(decades);
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(rates);
    benchmark::DoNotOptimize(hypoexponential_tail<4>(rates, count_of(rates), ComputedDecay{1}));
  }
}
BENCHMARK_CAPTURE(hypoexponential_36_steps, closed_form, 3);
BENCHMARK_CAPTURE(hypoexponential_36_steps, contour, 0.5);

void gibbs_sweep_1158_shocks(benchmark::State& state) {
  GibbsFixture fixture;
  while (state.KeepRunning()) fixture.mover.move(fixture.ladder.levels[1], fixture.chain);
}
BENCHMARK(gibbs_sweep_1158_shocks);

}  // namespace
}  // namespace rarenet::bench
