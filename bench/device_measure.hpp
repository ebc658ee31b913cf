// How a launch is measured: device_timer.cpp on a GPU, and device_counter.cpp on the interpreter.
#pragma once

#include <benchmark/benchmark.h>

#include "host/engine/cuda/runtime.hpp"

namespace rarenet::bench {

/// Blocks of 128 threads in each launch.
int blocks_to_launch();

/// Enough to keep a GPU busy, or on the interpreter the given few.
uint64_t replications_to_run(const Sampler& sampler, uint64_t interpreted);

/// `launch` puts `items` pieces of work in the stream.
void measure(benchmark::State& state, int64_t items,
             const std::function<void(const CudaStream&)>& launch);

}  // namespace rarenet::bench
