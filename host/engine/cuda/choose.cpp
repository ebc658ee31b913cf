#include "host/engine/cuda/cuda.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

std::vector<Gpu> gpus_for(const Context& context) {
  if (context.device != Device::kAuto && context.device != Device::kCuda) return {};
  const Cluster* cluster = context.options.cluster;
  GpuSurvey survey = cluster == nullptr || cluster->size() == 1
                         ? survey_gpus()
                         : survey_gpus(cluster->local_rank());
  if (survey.usable.empty() && context.device == Device::kCuda) {
    throw DeviceError("--device cuda cannot run: " + survey.problem + "; use --device cpu");
  }
  return std::move(survey.usable);
}

}  // namespace rarenet
