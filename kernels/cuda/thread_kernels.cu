// One GPU thread runs one replication.
#include "kernels/cuda/device_machine.cuh"
#include "kernels/cuda/entry_points.hpp"
#include "kernels/thread/all_kernels.hpp"

namespace rarenet {

template <class Kernel>
__global__ void __launch_bounds__(kMostBlockThreads, kFewestResidentBlocks)
    replicate(const Kernel kernel, const ThreadLaunch launch) {
  extern __shared__ uint64_t shared_scratch[];
  void* memory = shared_scratch;
  if (launch.global_scratch != nullptr) {
    memory =
        static_cast<char*>(launch.global_scratch) + launch.scratch_bytes * blockDim.x * blockIdx.x;
  }
  Scratch scratch(memory, static_cast<int>(threadIdx.x), static_cast<int>(blockDim.x));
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

const void* thread_entry(const std::type_info& kernel) {
#define RARENET_MATCH(name, Kernel) \
  if (kernel == typeid(Kernel)) return reinterpret_cast<const void*>(&replicate<Kernel>);
  RARENET_FOR_EACH_THREAD_KERNEL(RARENET_MATCH)
  return nullptr;
}

}  // namespace rarenet
