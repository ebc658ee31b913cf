#include "bench/device_measure.hpp"
#include "tests/ptx/interpreter.hpp"

namespace rarenet::bench {

int blocks_to_launch() { return 1; }

uint64_t replications_to_run(const Sampler& /*sampler*/, uint64_t interpreted) {
  return interpreted;
}

void measure(benchmark::State& state, int64_t items,
             const std::function<void(const CudaStream&)>& launch) {
  const CudaStream stream;
  ptx::counts().clear();
  launch(stream);
  stream.wait();
  while (state.KeepRunning()) state.SetIterationTime(0);  // The interpreter's time means nothing.
  const ptx::Counts counts = ptx::counts_of("");
  state.counters["warp_instructions_per_item"] =
      static_cast<double>(counts.warp_instructions) / static_cast<double>(items);
  state.counters["lane_instructions_per_item"] =
      static_cast<double>(counts.lane_instructions) / static_cast<double>(items);
  state.counters["double_instructions_per_item"] =
      static_cast<double>(counts.double_instructions) / static_cast<double>(items);
  state.counters["active_lanes"] = counts.active_share();
  state.SetLabel("interpreted counts, not times");
}

}  // namespace rarenet::bench
