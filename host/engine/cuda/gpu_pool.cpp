#include "host/engine/cuda/gpu_pool.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "host/engine/cuda/runtime.hpp"

namespace rarenet {
namespace {

class GpuPool final : public Sampler {
 public:
  GpuPool(const Context& context, const GpuSurvey& gpus, uint64_t chunk_size,
          const std::function<std::unique_ptr<GpuJob>(const Gpu&)>& make_job)
      : cancellation_(context.cancellation), chunk_size_(chunk_size) {
    if (gpus.has_unusable_gpu) notices_.push_back(gpus.problem);
    for (const Gpu& gpu : gpus.usable) {
      try {
        on_threads_of_their_own(1, nullptr, [&](size_t) {
          RARENET_CUDA(cudaSetDevice, gpu.ordinal);
          jobs_.push_back(make_job(gpu));
        });
        ordinals_.push_back(gpu.ordinal);
        name_ += (name_.empty() ? "" : " + ") + gpu.name;
      } catch (const DeviceError& error) {
        notices_.push_back(
            fmt::format("GPU {} ({}) cannot be used: {}", gpu.ordinal, gpu.name, error.what()));
      }
    }
    if (jobs_.empty()) throw DeviceError(fmt::format("{}", fmt::join(notices_, "; ")));
    speeds_.assign(jobs_.size(), 1);
  }

  GpuPool(const GpuPool&) = delete;

  ~GpuPool() override {
    on_threads_of_their_own(jobs_.size(), nullptr, [&](size_t gpu) {
      cudaSetDevice(ordinals_[gpu]);
      jobs_[gpu].reset();
    });
  }

  uint64_t chunk_size() const override { return chunk_size_; }
  Device device() const override { return Device::kCuda; }
  std::string device_name() const override { return name_; }
  std::vector<std::string> notices() const override { return notices_; }
  GpuFootprint footprint() const override { return jobs_[0]->footprint(); }

  uint64_t concurrency() const override {
    uint64_t chunks = 0;
    for (const auto& job : jobs_) chunks += job->chunks_per_wave();
    return chunks;
  }

  std::vector<Tally> run(ReplicationRange range) override {
    std::vector<Tally> chunks(divide_up(range.count, chunk_size_));
    const std::vector<size_t> starts = split(chunks.size());
    std::vector<double> measured(jobs_.size());
    try {
      on_threads_of_their_own(jobs_.size(), &cancellation_, [&](size_t gpu) {
        const size_t count = starts[gpu + 1] - starts[gpu];
        if (count == 0) return;
        const Stopwatch clock;
        RARENET_CUDA(cudaSetDevice, ordinals_[gpu]);
        jobs_[gpu]->run(range.slice(starts[gpu] * chunk_size_, count * chunk_size_),
                        std::span(chunks).subspan(starts[gpu], count));
        measured[gpu] = static_cast<double>(count) / clock.seconds();
      });
    } catch (const Cancelled&) {
      chunks.erase(std::ranges::find(chunks, uint64_t{0}, &Tally::count), chunks.end());
    }
    if (std::ranges::min(measured) > 0) speeds_ = measured;
    return chunks;
  }

 private:
  std::vector<size_t> split(size_t chunks) const {
    const double total = std::accumulate(speeds_.begin(), speeds_.end(), 0.0);
    std::vector<size_t> starts{0};
    double before = 0;
    for (const double speed : speeds_) {
      before += speed;
      starts.push_back(std::lround(before / total * static_cast<double>(chunks)));
    }
    return starts;
  }

  Cancellation& cancellation_;
  uint64_t chunk_size_;
  std::vector<std::unique_ptr<GpuJob>> jobs_;
  std::vector<int> ordinals_;
  std::vector<double> speeds_;
  std::string name_;
  std::vector<std::string> notices_;
};

}  // namespace

std::unique_ptr<Sampler> share_among_gpus(
    const Context& context, const GpuSurvey& gpus, uint64_t chunk_size,
    const std::function<std::unique_ptr<GpuJob>(const Gpu&)>& make_job) {
  return std::make_unique<GpuPool>(context, gpus, chunk_size, make_job);
}

LaunchPacer::LaunchPacer(const Gpu& gpu, double work)
    : is_active_(gpu.has_watchdog), most_(is_active_ ? 1 : ~uint64_t{0}) {
  // A thread that waits for memory at every step is taken to be 500 times slower than a core. This
  // is then a second, and Windows allows two.
  constexpr double kMostWork = 2e6;
  if (is_active_ && work > kMostWork) {
    throw DeviceError(
        "it drives a display, whose watchdog could end a launch on a network this large; use a GPU "
        "with no display, or --device cpu");
  }
}

void LaunchPacer::record(uint64_t items, double seconds) {
  constexpr double kShortSeconds = 0.2;
  if (!is_active_) return;
  if (seconds > 2 * kShortSeconds) most_ = std::max<uint64_t>(items / 2, 1);
  if (seconds < kShortSeconds) most_ = std::max(most_, 2 * items);
}

}  // namespace rarenet
