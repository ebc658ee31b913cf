// One GPU thread runs one replication.
#include "kernels/cuda/device_machine.cuh"
#include "kernels/cuda/entry_points.hpp"
#include "kernels/thread/all_kernels.hpp"

namespace rarenet {

template <class Kernel, bool kInShared>
__global__ void __launch_bounds__(kMostBlockThreads, kFewestResidentBlocks)
    replicate(const __grid_constant__ Kernel kernel, const ThreadLaunch launch) {
  Scratch scratch(
      scratch_of_warp<kInShared>(launch.global_scratch, launch.scratch_bytes * kWarpSize),
      lane_index(), kWarpSize);
  const typename Kernel::State state(kernel, scratch);
  for (uint32_t i = blockIdx.x * blockDim.x + threadIdx.x; i < launch.count;
       i += gridDim.x * blockDim.x) {
    const StreamKey key = launch.first.at(launch.first.replication + i);
    if constexpr (RunsInLanes<Kernel>) {
      kernel.template replicate_lanes<DeviceMachine>(state, key, &launch.values[i]);
    } else {
      DeviceStream stream(key);
      launch.values[i] = kernel.template replicate<DeviceMachine>(state, stream);
    }
  }
}

template <class Kernel>
Entries entries_of() {
  Entries entries{reinterpret_cast<const void*>(&replicate<Kernel, false>)};
  // Only models far beyond any shared memory need wide indices.
  if constexpr (!std::is_same_v<Kernel, TimedRepairKernel<uint32_t>>)
    entries.in_shared = reinterpret_cast<const void*>(&replicate<Kernel, true>);
  return entries;
}

Entries thread_entries(const std::type_info& kernel) {
#define RARENET_MATCH(name, Kernel) \
  if (kernel == typeid(Kernel)) return entries_of<Kernel>();
  RARENET_FOR_EACH_GPU_KERNEL(RARENET_MATCH)
  return {beam_entry()};
}

}  // namespace rarenet
