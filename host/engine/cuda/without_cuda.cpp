#include "host/engine/cuda/cuda.hpp"

namespace rarenet {

GpuSurvey survey_gpus(std::optional<int> /*local_rank*/) {
  return {
      {},
      "this rarenet was built without CUDA (put nvcc on the PATH, then run make clean and make)"};
}

}  // namespace rarenet
