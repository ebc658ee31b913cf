#include "host/cuda/cuda.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

std::vector<Gpu> gpus_for(const Context& context) {
  if (context.device != Device::kAuto && context.device != Device::kCuda) return {};
  GpuSurvey survey = survey_gpus();
  if (survey.usable.empty() && context.device == Device::kCuda) {
    throw DeviceError("--device cuda cannot run: " + survey.problem + "; use --device cpu");
  }
  const Cluster* cluster = context.options.cluster;
  if (survey.usable.empty() || cluster == nullptr || cluster->size() == 1)
    return std::move(survey.usable);
  return {survey.usable[cluster->local_rank() % survey.usable.size()]};
}

}  // namespace rarenet
