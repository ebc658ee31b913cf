// The same building blocks as cpu_kernels.cpp, as GPU kernels.
#include "bench/device_measure.hpp"
#include "bench/fixtures.hpp"
#include "host/methods/permutation/clock.hpp"
#include "kernels/cuda/entry_points.hpp"
#include "kernels/thread/repair.hpp"
#include "tests/device/test_kernels.hpp"

namespace rarenet::bench {
namespace {

LaunchShape shape(size_t shared_bytes = 0) {
  return {blocks_to_launch(), kMostBlockThreads, shared_bytes};
}
int threads() { return blocks_to_launch() * kMostBlockThreads; }

void measure_test_kernel(benchmark::State& state, testing::TestKernel kernel,
                         testing::TestLaunch launch, size_t bytes_per_thread) {
  const DeviceBuffer out(bytes_per_thread * threads());
  launch.out = out.as();
  measure(state, threads(), [&](const CudaStream& stream) {
    stream.launch_async(entry_of(kernel), shape(), &launch);
  });
}

void philox_64_words(benchmark::State& state) {
  measure_test_kernel(state, testing::TestKernel::kPhilox, {.count = 64}, 256);
}

void hypoexponential_36_steps_both_sides(benchmark::State& state) {
  DeviceMemory memory;
  measure_test_kernel(state, testing::TestKernel::kHypoexponential,
                      {{}, memory.put(repair_rates(3)), 36}, 16);
}

/// A whole replication of pmc-anti, which is a shuffle and a union-find.
void union_find_760_links(benchmark::State& state) {
  const Model model = lattice();
  DeviceMemory memory;
  const RepairKernel kernel{memory.put(model), bind_clock(memory, model, Direction::kRepair),
                            false};
  const DeviceBuffer scratch(scratch_bytes(kernel) * threads());
  const DeviceBuffer values(sizeof(Scaled) * threads());
  const ThreadLaunch launch{{},
                            static_cast<uint32_t>(threads()),
                            scratch_bytes(kernel),
                            scratch.as(),
                            values.as<Scaled>()};
  measure(state, threads(), [&](const CudaStream& stream) {
    stream.launch_async(thread_entry(typeid(RepairKernel)), shape(), &kernel, &launch);
  });
}

void gibbs_sweep_1158_shocks(benchmark::State& state) {
  GibbsFixture fixture;
  DeviceMemory memory;
  const SplittingView view = bind_ladder(memory, fixture.ladder);
  const auto chains = static_cast<uint32_t>(threads() / 4);
  std::vector<uint32_t> parents(size_t{chains} * view.record_words());
  std::vector<uint32_t> slots(chains);
  for (uint32_t chain = 0; chain < chains; ++chain) {
    fixture.mover.move(fixture.ladder.levels[1], fixture.chain);
    uint32_t* const record = &parents[size_t{chain} * view.record_words()];
    uint32_t* const cut = record + SplittingView::kHeaderWords;
    record[1] = slots[chain] = chain;
    for (const Blocked entry : fixture.chain.cut) cut[entry.shock / 32] |= 1U << entry.shock % 32;
    for (const ShockId shock : fixture.chain.shocks)
      cut[view.set_words() + shock / 32] |= 1U << shock % 32;
  }
  const DeviceBuffer children(parents.size() * sizeof(uint32_t));
  const DeviceBuffer survived(chains);
  const LevelLaunch launch{{},
                           1,
                           chains,
                           memory.put(parents),
                           memory.put(slots),
                           children.as<uint32_t>(),
                           survived.as<uint8_t>(),
                           nullptr,
                           nullptr};
  const size_t shared_bytes =
      view.scratch_words() * sizeof(uint32_t) * kMostBlockThreads / kWarpSize;
  measure(state, chains, [&](const CudaStream& stream) {
    stream.launch_async(splitting_entry(Move::kGibbs), shape(shared_bytes), &view, &launch);
  });
}

BENCHMARK(philox_64_words)->UseManualTime()->Iterations(20);
BENCHMARK(hypoexponential_36_steps_both_sides)->UseManualTime()->Iterations(20);
BENCHMARK(union_find_760_links)->UseManualTime()->Iterations(20);
BENCHMARK(gibbs_sweep_1158_shocks)->UseManualTime()->Iterations(20);

}  // namespace
}  // namespace rarenet::bench
