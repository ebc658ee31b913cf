// Which device a sampler runs on.
#include <filesystem>

#include "host/engine/cuda/cuda.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

/// The switch comes at a fixed chunk, so neither the clock nor the threads change a digit.
class CpuThenGpu final : public Sampler {
 public:
  CpuThenGpu(const Context& context, double work, std::unique_ptr<Sampler> cpu,
             MakeGpuSampler on_gpus)
      : context_(context), cpu_(std::move(cpu)), on_gpus_(std::move(on_gpus)) {
    const double chunks = context.work_before_gpu / (work * static_cast<double>(chunk_size()));
    first_on_gpu_ = chunk_size() * static_cast<uint64_t>(std::ceil(chunks));
  }

  uint64_t chunk_size() const override { return cpu_->chunk_size(); }
  uint64_t concurrency() const override { return current().concurrency(); }
  Device device() const override { return current().device(); }
  std::string device_name() const override { return current().device_name(); }
  Device device_of(uint64_t replication) const override {
    return replication < first_on_gpu_ ? Device::kCpu : device();
  }
  std::vector<std::string> notices() const override { return gpu_ ? gpu_->notices() : notices_; }

  std::vector<Tally> run(ReplicationRange range) override {
    const ReplicationRange early =
        range.slice(0, first_on_gpu_ - std::min(first_on_gpu_, range.first));
    std::vector<Tally> chunks = cpu_->run(early);
    if (early.count == range.count || chunks.size() * chunk_size() < early.count) return chunks;
    if (on_gpus_) start(std::exchange(on_gpus_, {}));
    std::ranges::copy(current().run(range.slice(early.count, range.count)),
                      std::back_inserter(chunks));
    return chunks;
  }

 private:
  Sampler& current() const { return gpu_ ? *gpu_ : *cpu_; }

  void start(const MakeGpuSampler& on_gpus) {
    const GpuSurvey gpus = gpus_for(context_);
    std::string problem = gpus.has_unusable_gpu ? gpus.problem : "";
    try {
      if (!gpus.usable.empty()) gpu_ = on_gpus(gpus);
    } catch (const DeviceError& error) {
      problem = error.what();
    }
    if (!problem.empty()) notices_ = {"the run stayed on the CPU: " + problem};
  }

  Context context_;
  std::unique_ptr<Sampler> cpu_;
  std::unique_ptr<Sampler> gpu_;
  MakeGpuSampler on_gpus_;  // Until it has been tried.
  uint64_t first_on_gpu_;
  std::vector<std::string> notices_;
};

}  // namespace

bool has_gpu_driver() {
  std::error_code unreachable;
  return std::filesystem::exists("/dev/nvidiactl", unreachable);
}

GpuSurvey gpus_for(const Context& context) {
  const Cluster* cluster = context.options.cluster;
  GpuSurvey survey = cluster == nullptr || cluster->size() == 1
                         ? survey_gpus()
                         : survey_gpus(cluster->local_rank());
  if (survey.usable.empty() && context.device == Device::kCuda) {
    throw DeviceError("--device cuda cannot run: " + survey.problem + "; use --device cpu");
  }
  return survey;
}

std::unique_ptr<Sampler> on_chosen_device(const Context& context, const Workload& workload,
                                          const std::function<std::unique_ptr<Sampler>()>& on_cpu,
                                          MakeGpuSampler on_gpus) {
  if (context.device == Device::kCuda) return on_gpus(gpus_for(context));
  if (context.device != Device::kAuto) return on_cpu();
  return std::make_unique<CpuThenGpu>(context, workload.work, on_cpu(), std::move(on_gpus));
}

}  // namespace rarenet
