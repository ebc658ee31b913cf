// Two building blocks, and whole runs, on the GPU.
#include "bench/device_measure.hpp"
#include "bench/fixtures.hpp"
#include "host/methods/table.hpp"
#include "tests/device/test_kernels.hpp"
#include "tests/support/support.hpp"

namespace rarenet::bench {
namespace {

int threads() { return blocks_to_launch() * kMostBlockThreads; }

void measure_test_kernel(benchmark::State& state, testing::TestKernel kernel,
                         testing::TestLaunch launch, size_t bytes_per_thread) {
  const DeviceBuffer out(bytes_per_thread * threads());
  launch.out = out.as();
  measure(state, threads(), [&](const CudaStream& stream) {
    stream.launch_async({entry_of(kernel), blocks_to_launch(), kMostBlockThreads}, &launch);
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

/// All the kernels of a run, after its pilot. `interpreted` is the count for the interpreter.
void whole_run(benchmark::State& state, const char* method, const char* name,
               uint64_t interpreted) {
  testing::QuietContext quiet;
  quiet.context.device = Device::kCuda;
  const Model model = build_model(std::string_view(name).find(':') == std::string_view::npos
                                      ? testing::named_case(name).network
                                      : generate_network(name, {.link_q = 1e-3}));
  const Plan plan = make_plan(find_method(method), model, quiet.context);
  const uint64_t count = replications_to_run(*plan.sampler, interpreted);
  measure(state, static_cast<int64_t>(count),
          [&](const CudaStream&) { plan.sampler->run({0, count}); });
  const GpuFootprint footprint = plan.sampler->footprint();
  state.counters["scratch_bytes"] = static_cast<double>(footprint.scratch_bytes);
  state.counters["in_shared"] = footprint.is_in_shared ? 1 : 0;
  state.counters["resident_warps"] = footprint.resident_warps;
}

BENCHMARK(philox_64_words)->UseManualTime()->Iterations(20);
BENCHMARK(hypoexponential_36_steps_both_sides)->UseManualTime()->Iterations(20);

#define RARENET_WHOLE_RUN(method, name, interpreted)           \
  BENCHMARK_CAPTURE(whole_run, run, method, name, interpreted) \
      ->Name("run/" method "/" name)                           \
      ->UseManualTime()                                        \
      ->Iterations(3)
RARENET_WHOLE_RUN("gs-anti", "dodeca-shocks-1e-3", 256);
RARENET_WHOLE_RUN("gs-anti", "lattice20-shocks-1e-5", 32);
RARENET_WHOLE_RUN("turnip-anti", "dodeca-shocks-1e-3", 256);
RARENET_WHOLE_RUN("turnip-anti", "lattice20-links-1e-3", 32);
RARENET_WHOLE_RUN("turnip-anti", "lattice40-shocks-1e-5", 32);
RARENET_WHOLE_RUN("turnip-anti", "grid:316x316", 32);
RARENET_WHOLE_RUN("cuts", "lattice20-shocks-1e-5", 32);
RARENET_WHOLE_RUN("cuts-gs", "lattice20-shocks-1e-5", 32);
RARENET_WHOLE_RUN("sweep", "fed-grid:14x14", 1);

}  // namespace
}  // namespace rarenet::bench
