#include "kernels/core/hypoexponential.hpp"
#include "kernels/cuda/device_machine.cuh"
#include "tests/device/test_kernels.hpp"

namespace rarenet::testing {

RARENET_DEVICE size_t thread_number() { return size_t{blockIdx.x} * blockDim.x + threadIdx.x; }
RARENET_DEVICE uint32_t* words_of(const TestLaunch& launch) {
  return static_cast<uint32_t*>(launch.out);
}

__global__ void hypoexponential_logs(const TestLaunch launch) {
  double* const logs = static_cast<double*>(launch.out) + 2 * thread_number();
  logs[0] =
      hypoexponential_tail<DeviceMachine::kWidth>(launch.rates, launch.count, ComputedDecay{1})
          .ln();
  logs[1] = hypoexponential_cdf<DeviceMachine::kWidth>(launch.rates, launch.count, 1).ln();
}

__global__ void philox_words(const TestLaunch launch) {
  DeviceStream stream(launch.key.at(launch.key.replication + thread_number()));
  for (int i = 0; i < launch.count; ++i)
    words_of(launch)[thread_number() * launch.count + i] = stream.next();
}

__global__ void curand_words(const TestLaunch launch) {
  curandStatePhilox4_32_10_t state;
  curand_init(launch.key.seed, launch.key.replication + thread_number(),
              static_cast<uint64_t>(launch.key.purpose) << 34, &state);
  for (int i = 0; i < launch.count; ++i)
    words_of(launch)[thread_number() * launch.count + i] = curand(&state);
}

__global__ void race(const TestLaunch launch) {
  __shared__ uint32_t values[64];
  values[threadIdx.x] = threadIdx.x;
  __syncwarp();  // Not enough, since the neighbour is in another warp.
  if (launch.count == 0) __syncthreads();
  words_of(launch)[threadIdx.x] = values[threadIdx.x ^ 32];
}

__global__ void warp_race(const TestLaunch launch) {
  __shared__ uint32_t values[64];
  values[threadIdx.x] = threadIdx.x;
  if (launch.count == 0) __syncwarp();
  words_of(launch)[threadIdx.x] = values[threadIdx.x ^ 1];
}

__global__ void shared_overrun(const TestLaunch launch) {
  __shared__ uint32_t values[64];
  values[threadIdx.x + launch.count] = threadIdx.x;
  __syncthreads();
  words_of(launch)[threadIdx.x] = values[63 - threadIdx.x];
}

__global__ void global_overrun(const TestLaunch launch) {
  words_of(launch)[threadIdx.x + launch.count] = 1;
}

__global__ void divergent_barrier(const TestLaunch launch) {
  if (static_cast<int>(threadIdx.x) >= launch.count) __syncthreads();
  words_of(launch)[threadIdx.x] = 1;
}

__global__ void bad_mask(const TestLaunch launch) {
  words_of(launch)[threadIdx.x] = __ballot_sync(~0U << launch.count, 1);
}

__global__ void warp_deadlock(const TestLaunch launch) {
  if (static_cast<int>(threadIdx.x) >= launch.count)
    words_of(launch)[threadIdx.x] = __ballot_sync(~0U, 1);
  __syncthreads();
}

__global__ void unknown_instruction(const TestLaunch launch) {
  words_of(launch)[threadIdx.x] = __match_any_sync(~0U, launch.count);
}

const void* entry_of(TestKernel kernel) {
  void (*const kernels[])(TestLaunch) = {
      hypoexponential_logs, philox_words,   curand_words,      race,     warp_race,
      shared_overrun,       global_overrun, divergent_barrier, bad_mask, warp_deadlock,
      unknown_instruction};
  return reinterpret_cast<const void*>(kernels[static_cast<int>(kernel)]);
}

}  // namespace rarenet::testing
