// Shares each batch among the GPUs, in proportion to how fast they have been.
#pragma once

#include <span>

#include "host/engine/cuda/cuda.hpp"

namespace rarenet {

struct GpuJob {
  uint64_t chunks_per_wave;  ///< Enough to fill the GPU.
  std::function<void(ReplicationRange, std::span<Tally>)> run;
};

/// Takes one job for each GPU, and drives each from a host thread of its own.
std::unique_ptr<Sampler> share_among_gpus(const Context& context, const std::vector<Gpu>& gpus,
                                          uint64_t chunk_size, std::vector<GpuJob> jobs);

}  // namespace rarenet
