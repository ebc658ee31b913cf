#include "host/cuda/cuda.hpp"

namespace rarenet {

GpuSurvey survey_gpus() {
  return {
      {},
      "this rarenet was built without CUDA (put nvcc on the PATH, then run make clean and make)"};
}

}  // namespace rarenet
