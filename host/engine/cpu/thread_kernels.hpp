#pragma once

#include <vector>

#include "host/base/stream.hpp"
#include "host/engine/sampler.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

/// Runs replications of a thread kernel with the best vector instructions that this CPU has.
/// `each`, unless null, receives every replication's value.
template <class Kernel>
Tally replicate_on_cpu(const Kernel& kernel, const StreamKey& key, ReplicationRange range,
                       void* scratch, Scaled* each);

/// One thread's means of running a kernel.
template <class Kernel>
class KernelWorker {
 public:
  KernelWorker(const Kernel& kernel, const StreamKey& key)
      : kernel_(kernel), key_(key), scratch_(lanes() * scratch_bytes(kernel) / sizeof(Line) + 1) {}

  Tally operator()(ReplicationRange range, Scaled* each = nullptr) {
    return replicate_on_cpu(kernel_, key_, range, scratch_.data(), each);
  }

 private:
  static constexpr int lanes() {
    if constexpr (RunsInLanes<Kernel>) return Kernel::kLanesOnCpu;
    return 1;
  }

  struct alignas(64) Line {
    std::byte bytes[64];
  };

  Kernel kernel_;
  StreamKey key_;
  std::vector<Line> scratch_;
};

}  // namespace rarenet
