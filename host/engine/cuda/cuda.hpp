// The CUDA back end as the methods see it. It is declared, and says why it cannot run, also in a
// build without CUDA. All its calls are made on threads of its own, so the caller's current device
// never changes.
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
  bool has_watchdog = false;  ///< It drives a display, and ends a launch that takes seconds.
};

struct GpuSurvey {
  std::vector<Gpu> usable;
  std::string problem;            ///< Why there is none, or why one was left out.
  bool has_unusable_gpu = false;  ///< Rather than no GPU at all.
};

/// Whether NVIDIA's driver is loaded.
bool has_gpu_driver();

/// Trying a GPU makes a context on it, which takes its memory and may shut others out. So given a
/// process's rank on its machine, this begins at that GPU and stops at the first that works.
GpuSurvey survey_gpus(std::optional<int> local_rank = {});

/// All visible GPUs, or one for an MPI rank. Throws DeviceError if the context demands CUDA and
/// none works.
GpuSurvey gpus_for(const Context& context);

using MakeGpuSampler = std::function<std::unique_ptr<Sampler>(const GpuSurvey&)>;

/// The sampler for the context's device. Under kAuto, it is the CPU's for the leading chunks, and
/// for the rest too if no GPU can take them. `on_gpus` is kept until then.
std::unique_ptr<Sampler> on_chosen_device(const Context& context, const Workload& workload,
                                          const std::function<std::unique_ptr<Sampler>()>& on_cpu,
                                          MakeGpuSampler on_gpus);

/// A kernel whose arrays are on one GPU, with its type erased.
struct BoundKernel {
  const std::type_info* type = nullptr;
  std::shared_ptr<const void> kernel;
  size_t scratch_bytes = 0;  ///< For each thread.
  int threads_per_replication = 1;
};

/// Called once for each GPU, with that GPU's memory.
using BindKernel = std::function<BoundKernel(Memory&)>;

std::unique_ptr<Sampler> make_cuda_thread_sampler(const Context& context, const GpuSurvey& gpus,
                                                  const Workload& workload, const BindKernel& bind);

/// `unit` is the estimate that one chain at the last level stands for.
std::unique_ptr<Sampler> make_cuda_splitting_sampler(
    const Context& context, const GpuSurvey& gpus, const Workload& workload, Scaled unit,
    const std::function<SplittingView(Memory&)>& bind);

}  // namespace rarenet
