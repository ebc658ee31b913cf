#include "host/engine/cuda/cuda.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

GpuSurvey survey_gpus(std::optional<int> /*local_rank*/) {
  return {{},
          "this rarenet was built without CUDA (put nvcc on the PATH, then run make)",
          has_gpu_driver()};
}

// With no GPU ever usable, nothing asks for a sampler on one.

std::unique_ptr<Sampler> make_cuda_thread_sampler(const Context&, const GpuSurvey&, const Workload&,
                                                  const BindKernel&) {
  throw DeviceError(survey_gpus().problem);
}

std::unique_ptr<Sampler> make_cuda_splitting_sampler(const Context&, const GpuSurvey&,
                                                     const Workload&, Scaled,
                                                     const std::function<SplittingView(Memory&)>&) {
  throw DeviceError(survey_gpus().problem);
}

}  // namespace rarenet
