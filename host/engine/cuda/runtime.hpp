// Owners for CUDA resources. Every call is checked, and a failure names the call.
#pragma once

#include <cuda_runtime_api.h>

#include <array>
#include <memory>
#include <string>

#include "host/engine/cuda/cuda.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

class DeviceOutOfMemory : public DeviceError {
 public:
  using DeviceError::DeviceError;
};

void check_cuda(cudaError_t status, const char* call);

/// Calls a CUDA runtime function, and throws DeviceError with its name if it fails.
#define RARENET_CUDA(function, ...) ::rarenet::check_cuda(function(__VA_ARGS__), #function)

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
  int blocks = 0;
  int threads = 0;
  size_t shared_bytes = 0;
};

class CudaStream {
 public:
  CudaStream();

  cudaStream_t get() const { return stream_.get(); }

  /// Each argument points at one of the kernel's parameters.
  template <class... Arguments>
  void launch_async(const void* entry, const LaunchShape& shape,
                    const Arguments*... arguments) const {
    std::array<void*, sizeof...(Arguments)> list{
        const_cast<void*>(static_cast<const void*>(arguments))...};
    RARENET_CUDA(cudaLaunchKernel, entry, dim3(shape.blocks), dim3(shape.threads), list.data(),
                 shape.shared_bytes, get());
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
/// `scratch_bytes`. That scratch is shared memory if enough warps then fit; else `shared_bytes` is
/// 0.
LaunchShape fill_device(const void* entry, int team_threads, size_t scratch_bytes);

/// With fewer blocks, if their global scratch would take more than `bytes`.
inline LaunchShape fitted(LaunchShape shape, size_t block_scratch, size_t bytes) {
  if (block_scratch > 0)
    shape.blocks = static_cast<int>(std::clamp<size_t>(bytes / block_scratch, 1, shape.blocks));
  return shape;
}

/// The bytes that one run may take on the current GPU.
size_t memory_budget();

/// Calls allocate(size) with `size`, then with half of it and so on, until the memory suffices.
void allocate_shrinking(size_t size, const std::function<void(size_t)>& allocate);

}  // namespace rarenet
