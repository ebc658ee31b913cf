#include "bench/device_measure.hpp"

namespace rarenet::bench {

int blocks_to_launch() { return 1024; }

uint64_t replications_to_run(const Sampler& sampler, uint64_t /*interpreted*/) {
  return 4 * sampler.concurrency() * sampler.chunk_size();
}

void measure(benchmark::State& state, int64_t items,
             const std::function<void(const CudaStream&)>& launch) {
  const auto make_event = [] {
    cudaEvent_t event = nullptr;
    RARENET_CUDA(cudaEventCreate, &event);
    return std::shared_ptr<CUevent_st>(event, cudaEventDestroy);
  };
  const CudaStream stream;
  const auto start = make_event();
  const auto stop = make_event();
  launch(stream);  // The first launch loads the code.
  while (state.KeepRunning()) {
    RARENET_CUDA(cudaEventRecord, start.get(), stream.get());
    launch(stream);
    RARENET_CUDA(cudaEventRecord, stop.get(), stream.get());
    stream.wait();
    float milliseconds = 0;
    RARENET_CUDA(cudaEventElapsedTime, &milliseconds, start.get(), stop.get());
    state.SetIterationTime(milliseconds / 1e3);
  }
  state.SetItemsProcessed(state.iterations() * items);
  state.SetLabel("CUDA events");
}

}  // namespace rarenet::bench
