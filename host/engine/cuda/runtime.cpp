#include "host/engine/cuda/runtime.hpp"

#include <fmt/core.h>

#include <future>
#include <utility>

namespace rarenet {
namespace {

int attribute(cudaDeviceAttr which) {
  int device = 0;
  int value = 0;
  RARENET_CUDA(cudaGetDevice, &device);
  RARENET_CUDA(cudaDeviceGetAttribute, &value, which, device);
  return value;
}

/// The block size that keeps most threads resident, with its blocks for one multiprocessor.
LaunchShape best_occupancy(const void* entry, int team_threads, size_t shared_per_team) {
  const int most_shared = attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin);
  // A kernel gets more than 48 KB only if it asks.
  if (shared_per_team > 0)
    RARENET_CUDA(cudaFuncSetAttribute, entry, cudaFuncAttributeMaxDynamicSharedMemorySize,
                 most_shared);
  LaunchShape best;
  for (int threads = kMostBlockThreads; threads >= std::max(kWarpSize, team_threads);
       threads /= 2) {
    LaunchShape shape{entry, 0, threads, shared_per_team * (threads / team_threads)};
    if (std::cmp_greater(shape.shared_bytes, most_shared)) continue;
    RARENET_CUDA(cudaOccupancyMaxActiveBlocksPerMultiprocessor, &shape.blocks, entry, threads,
                 shape.shared_bytes);
    if (shape.blocks * shape.threads > best.blocks * best.threads) best = shape;
  }
  return best;
}

GpuSurvey try_each_gpu(std::optional<int> local_rank) {
  GpuSurvey survey{{}, "no CUDA device is visible"};
  int count = 0;
  try {
    RARENET_CUDA(cudaGetDeviceCount, &count);
  } catch (const DeviceError& error) {
    return {{},
            fmt::format("no NVIDIA GPU with a driver for CUDA {} was found: {}",
                        CUDART_VERSION / 1000, error.what()),
            has_gpu_driver()};
  }
  for (int tried = 0; tried < count; ++tried) {
    const int ordinal = (local_rank.value_or(0) + tried) % count;
    try {
      cudaDeviceProp properties{};
      RARENET_CUDA(cudaGetDeviceProperties, &properties, ordinal);
      RARENET_CUDA(cudaSetDevice, ordinal);
      cudaFuncAttributes attributes{};  // Fails if this build has no code for the card.
      RARENET_CUDA(cudaFuncGetAttributes, &attributes, tally_entry());
      survey.usable.push_back(
          {ordinal, properties.name, attribute(cudaDevAttrKernelExecTimeout) != 0});
      if (local_rank) break;
    } catch (const DeviceError& error) {
      survey.problem = fmt::format(
          "GPU {} cannot be used: {}. If it lacks code or the driver is too old, run make on this "
          "machine",
          ordinal, error.what());
      survey.has_unusable_gpu = true;
    }
  }
  return survey;
}

}  // namespace

void check_cuda(cudaError_t status, const char* call) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Clears it, so that a retry does not inherit it.
  const std::string message =
      fmt::format("{} failed: {} ({})", call, cudaGetErrorString(status), cudaGetErrorName(status));
  if (status == cudaErrorMemoryAllocation) throw DeviceOutOfMemory(message);
  throw DeviceError(message);
}

void on_threads_of_their_own(size_t count, Cancellation* cancellation,
                             const std::function<void(size_t)>& body) {
  std::vector<std::future<void>> outcomes;
  std::vector<std::jthread> threads;
  for (size_t index = 0; index < count; ++index) {
    std::packaged_task<void(size_t)> task(body);
    outcomes.push_back(task.get_future());
    threads.emplace_back(std::move(task), index);
  }
  for (const std::future<void>& outcome : outcomes) {
    while (outcome.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
      if (cancellation != nullptr) cancellation->requested();
    }
  }
  for (std::future<void>& outcome : outcomes) outcome.get();
}

GpuSurvey survey_gpus(std::optional<int> local_rank) {
  GpuSurvey survey;
  on_threads_of_their_own(1, nullptr, [&](size_t) { survey = try_each_gpu(local_rank); });
  return survey;
}

DeviceBuffer::DeviceBuffer(size_t bytes) {
  // Not through Thrust, which reports every failure as a bad_alloc.
  void* data = nullptr;
  if (bytes == 0) return;
  RARENET_CUDA(cudaMalloc, &data, bytes);
  data_.reset(data, cudaFree);
}

PinnedBuffer::PinnedBuffer(size_t bytes) {
  void* data = nullptr;
  RARENET_CUDA(cudaMallocHost, &data, bytes);
  data_.reset(data, cudaFreeHost);
}

CudaStream::CudaStream() {
  // A blocking stream, so that its work follows the uploads made on the default stream.
  cudaStream_t stream = nullptr;
  RARENET_CUDA(cudaStreamCreate, &stream);
  stream_.reset(stream, cudaStreamDestroy);
}

LaunchShape fill_device(const Entries& entries, int team_threads, size_t scratch_bytes) {
  // With fewer resident warps than this, cached global memory hides latency better.
  constexpr int kFewestWarps = 4;
  LaunchShape shape;
  if (entries.in_shared != nullptr)
    shape = best_occupancy(entries.in_shared, team_threads, scratch_bytes);
  if (shape.blocks * shape.threads < kFewestWarps * kWarpSize)
    shape = best_occupancy(entries.in_global, team_threads, 0);
  if (shape.blocks == 0)
    throw DeviceError("no block of the kernel fits this GPU; use --device cpu");
  shape.multiprocessors = attribute(cudaDevAttrMultiProcessorCount);
  shape.blocks *= shape.multiprocessors;
  return shape;
}

size_t memory_budget() {
  size_t free = 0;
  size_t total = 0;
  RARENET_CUDA(cudaMemGetInfo, &free, &total);
  return free / 4 * 3;
}

void allocate_shrinking(size_t size, const std::function<void(size_t)>& allocate) {
  for (size = std::max<size_t>(size, 1);; size /= 2) {
    try {
      allocate(size);
      return;
    } catch (const DeviceOutOfMemory& error) {
      if (size > 1) continue;
      throw DeviceOutOfMemory(
          fmt::format("the GPU has too little free memory for the smallest batch of this model: "
                      "{}; free some, or use --device cpu",
                      error.what()));
    }
  }
}

}  // namespace rarenet
