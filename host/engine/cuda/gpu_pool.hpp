// Shares each batch among the GPUs, in proportion to how fast they have been.
#pragma once

#include <span>

#include "host/engine/cuda/cuda.hpp"

namespace rarenet {

/// What one GPU does. It is made, used and destroyed on threads whose current device is that GPU.
class GpuJob {
 public:
  virtual ~GpuJob() = default;
  /// Enough to fill the GPU.
  virtual uint64_t chunks_per_wave() const = 0;
  virtual GpuFootprint footprint() const = 0;
  virtual void run(ReplicationRange range, std::span<Tally> chunks) = 0;
};

/// Leaves out, with a notice, each GPU for which `make_job` throws DeviceError, and throws if none
/// is left.
std::unique_ptr<Sampler> share_among_gpus(
    const Context& context, const GpuSurvey& gpus, uint64_t chunk_size,
    const std::function<std::unique_ptr<GpuJob>(const Gpu&)>& make_job);

/// How many items to give one launch. Where there is a watchdog it starts with the fewest, and
/// follows their time.
class LaunchPacer {
 public:
  /// Throws DeviceError if `work`, the least that a thread must do in one launch, would outlast a
  /// watchdog.
  LaunchPacer(const Gpu& gpu, double work);

  bool is_active() const { return is_active_; }
  uint64_t most() const { return most_; }
  void record(uint64_t items, double seconds);

 private:
  bool is_active_;
  uint64_t most_;
};

}  // namespace rarenet
