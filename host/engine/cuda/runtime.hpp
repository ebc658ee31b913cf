// Owners for CUDA resources. Every call is checked, and a failure names the call.
#pragma once

#include <cuda_runtime_api.h>

#include <array>
#include <memory>
#include <string>

#include "host/engine/cuda/cuda.hpp"
#include "kernels/cuda/entry_points.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

class DeviceOutOfMemory : public DeviceError {
 public:
  using DeviceError::DeviceError;
};

void check_cuda(cudaError_t status, const char* call);

/// Calls a CUDA runtime function, and throws DeviceError with its name if it fails.
#define RARENET_CUDA(function, ...) ::rarenet::check_cuda(function(__VA_ARGS__), #function)

/// Calls body(0), body(1) ... each on a new thread, and rethrows the first exception. They mostly
/// wait for a GPU, so they are not the pool's. Meanwhile this thread polls any cancellation.
void on_threads_of_their_own(size_t count, Cancellation* cancellation,
                             const std::function<void(size_t)>& body);

/// Uninitialised memory on the GPU that was current when it was made.
class DeviceBuffer {
 public:
  DeviceBuffer() = default;
  explicit DeviceBuffer(size_t bytes);
  DeviceBuffer(const void* host_data, size_t bytes);

  template <class T = void>
  T* as() const {
    return static_cast<T*>(data_.get());
  }

 private:
  std::shared_ptr<void> data_;
};

/// Page-locked host memory, which a copy needs if it is to overlap a kernel.
class PinnedBuffer {
 public:
  PinnedBuffer() = default;
  explicit PinnedBuffer(size_t bytes);

  template <class T>
  T* as() const {
    return static_cast<T*>(data_.get());
  }

 private:
  std::shared_ptr<void> data_;
};

class DeviceMemory final : public Memory {
  const void* copy(const void* data, size_t bytes) override {
    return buffers_.emplace_back(data, bytes).as();
  }

  std::vector<DeviceBuffer> buffers_;
};

struct LaunchShape {
  const void* entry = nullptr;
  int blocks = 0;
  int threads = 0;
  size_t shared_bytes = 0;
  int multiprocessors = 1;

  size_t global_bytes(int team_threads, size_t team_scratch) const {
    return shared_bytes > 0 ? 0 : team_scratch * threads / team_threads * blocks;
  }

  GpuFootprint footprint(size_t scratch_bytes) const {
    return {scratch_bytes, shared_bytes > 0,
            static_cast<double>(blocks) * threads / kWarpSize / multiprocessors};
  }
};

class CudaStream {
 public:
  CudaStream();

  cudaStream_t get() const { return stream_.get(); }

  /// Each argument points at one of the kernel's parameters.
  template <class... Arguments>
  void launch_async(const LaunchShape& shape, const Arguments*... arguments) const {
    std::array<void*, sizeof...(Arguments)> list{
        const_cast<void*>(static_cast<const void*>(arguments))...};
    RARENET_CUDA(cudaLaunchKernel, shape.entry, dim3(shape.blocks), dim3(shape.threads),
                 list.data(), shape.shared_bytes, get());
  }

  void download_async(void* host, const void* device, size_t bytes) const {
    RARENET_CUDA(cudaMemcpyAsync, host, device, bytes, cudaMemcpyDeviceToHost, get());
  }

  /// After the work that is in the stream.
  template <class T>
  std::vector<T> download(const T* device, size_t count) const {
    std::vector<T> values(count);
    download_async(values.data(), device, count * sizeof(T));
    wait();
    return values;
  }

  template <class T>
  void upload(void* device, const std::vector<T>& values) const {
    RARENET_CUDA(cudaMemcpyAsync, device, values.data(), values.size() * sizeof(T),
                 cudaMemcpyHostToDevice, get());
    wait();
  }

  /// Also where a fault inside a kernel is reported.
  void wait() const { RARENET_CUDA(cudaStreamSynchronize, get()); }

 private:
  std::shared_ptr<CUstream_st> stream_;
};

/// The shape that fills the current GPU with a kernel in which each team of `team_threads` needs
/// `scratch_bytes`. That scratch is shared memory if enough warps then fit.
LaunchShape fill_device(const Entries& entries, int team_threads, size_t scratch_bytes);

/// With fewer blocks, or else with one of fewer teams, if their global scratch would take more than
/// `bytes`.
inline LaunchShape fitted(LaunchShape shape, int team_threads, size_t team_scratch, size_t bytes) {
  if (shape.shared_bytes > 0) return shape;
  while (shape.threads > std::max(kWarpSize, team_threads) &&
         team_scratch * shape.threads / team_threads > bytes)
    shape.threads /= 2;
  shape.blocks = static_cast<int>(
      std::clamp<size_t>(bytes / (team_scratch * shape.threads / team_threads), 1, shape.blocks));
  return shape;
}

/// The bytes that one run may take on the current GPU.
size_t memory_budget();

/// Calls allocate(size) with `size`, then with half of it and so on, until the memory suffices.
void allocate_shrinking(size_t size, const std::function<void(size_t)>& allocate);

/// bind(memory), with the message of allocate_shrinking() if the model itself does not fit.
template <class Bound>
Bound bound_within(Memory& memory, const std::function<Bound(Memory&)>& bind) {
  Bound bound{};
  allocate_shrinking(1, [&](size_t) { bound = bind(memory); });
  return bound;
}

}  // namespace rarenet
