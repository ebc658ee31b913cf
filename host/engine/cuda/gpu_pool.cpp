#include "host/engine/cuda/gpu_pool.hpp"

#include <numeric>

namespace rarenet {
namespace {

class GpuPool final : public Sampler {
 public:
  GpuPool(const Context& context, const std::vector<Gpu>& gpus, uint64_t chunk_size,
          std::vector<GpuJob> jobs)
      : context_(context),
        chunk_size_(chunk_size),
        jobs_(std::move(jobs)),
        speeds_(jobs_.size(), 1.0) {
    context_.threads = count_of(jobs_);
    for (const Gpu& gpu : gpus) name_ += (name_.empty() ? "" : " + ") + gpu.name;
  }

  uint64_t chunk_size() const override { return chunk_size_; }
  Device device() const override { return Device::kCuda; }
  std::string device_name() const override { return name_; }

  uint64_t concurrency() const override {
    uint64_t chunks = 0;
    for (const GpuJob& job : jobs_) chunks += job.chunks_per_wave;
    return chunks;
  }

  std::vector<Tally> run(ReplicationRange range) override {
    std::vector<Tally> chunks(divide_up(range.count, chunk_size_));
    const std::vector<size_t> starts = split(chunks.size());
    std::vector<double> measured(jobs_.size());
    try {
      parallel_for(context_, jobs_.size(), [&](size_t gpu, int) {
        const size_t count = starts[gpu + 1] - starts[gpu];
        if (count == 0) return;
        const Stopwatch clock;
        jobs_[gpu].run(range.slice(starts[gpu] * chunk_size_, count * chunk_size_),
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

  Context context_;
  uint64_t chunk_size_;
  std::vector<GpuJob> jobs_;
  std::vector<double> speeds_;
  std::string name_;
};

}  // namespace

std::unique_ptr<Sampler> share_among_gpus(const Context& context, const std::vector<Gpu>& gpus,
                                          uint64_t chunk_size, std::vector<GpuJob> jobs) {
  return std::make_unique<GpuPool>(context, gpus, chunk_size, std::move(jobs));
}

}  // namespace rarenet
