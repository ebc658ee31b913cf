// The CUDA back end as the methods see it. It is declared, and says why it cannot run, also in a
// build without CUDA.
#pragma once

#include <optional>
#include <string>
#include <typeinfo>
#include <vector>

#include "host/engine/sampler.hpp"
#include "host/model/memory.hpp"
#include "kernels/warp/splitting_view.hpp"

namespace rarenet {

struct Gpu {
  int ordinal = 0;
  std::string name;
};

struct GpuSurvey {
  std::vector<Gpu> usable;
  std::string problem;  ///< Why there is none.
};

/// Trying a GPU makes a context on it, which takes its memory and may shut others out. So given a
/// process's rank on its machine, this begins at that GPU and stops at the first that works.
GpuSurvey survey_gpus(std::optional<int> local_rank = {});

/// The GPUs that a run should use: none for the CPU, all visible ones, or one for an MPI rank.
/// Throws DeviceError if the context demands CUDA and no GPU works.
std::vector<Gpu> gpus_for(const Context& context);

/// A kernel whose arrays are on one GPU, with its type erased.
struct BoundKernel {
  const std::type_info* type = nullptr;
  std::shared_ptr<const void> kernel;
  size_t scratch_bytes = 0;
};

/// Called once for each GPU, with that GPU's memory.
using BindKernel = std::function<BoundKernel(Memory&)>;

std::unique_ptr<Sampler> make_cuda_thread_sampler(const Context& context,
                                                  const std::vector<Gpu>& gpus, uint64_t chunk_size,
                                                  const BindKernel& bind);

/// `unit` is the estimate that one chain at the last level stands for.
std::unique_ptr<Sampler> make_cuda_splitting_sampler(
    const Context& context, const std::vector<Gpu>& gpus, uint64_t chunk_size, Scaled unit,
    const std::function<SplittingView(Memory&)>& bind);

}  // namespace rarenet
