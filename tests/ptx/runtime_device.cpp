// The runtime calls for devices, memory, streams and errors.
#include <cstdio>
#include <cstring>
#include <utility>

#include "tests/ptx/machine.hpp"

namespace {

using ptx::global_memory;
using ptx::Machine;
using ptx::runtime_call;
using ptx::settings;

std::pair<const char*, const char*> describe(cudaError_t error) {
  switch (error) {
    case cudaSuccess:
      return {"cudaSuccess", "no error"};
    case cudaErrorMemoryAllocation:
      return {"cudaErrorMemoryAllocation", "out of memory"};
    case cudaErrorNoDevice:
      return {"cudaErrorNoDevice", "no CUDA-capable device is detected"};
    case cudaErrorNoKernelImageForDevice:
      return {"cudaErrorNoKernelImageForDevice", "no kernel image is available for the device"};
    case cudaErrorDevicesUnavailable:
      return {"cudaErrorDevicesUnavailable", "the device is busy or unavailable"};
    case cudaErrorLaunchOutOfResources:
      return {"cudaErrorLaunchOutOfResources", "too many resources requested for launch"};
    case cudaErrorLaunchFailure:
      return {"cudaErrorLaunchFailure", ptx::machine().fault.c_str()};
    default:
      return {"cudaErrorInvalidValue", "an argument that the interpreter refuses"};
  }
}

void* resolve(const void* pointer, size_t bytes, bool on_device) {
  const auto address = reinterpret_cast<uint64_t>(pointer);
  if (on_device) return global_memory().access(address, bytes, ptx::current_device());
  return const_cast<void*>(pointer);
}

}  // namespace

cudaError_t cudaGetDeviceCount(int* count) {
  *count = settings().devices;
  return *count > 0 ? cudaSuccess : cudaErrorNoDevice;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= settings().devices) return cudaErrorInvalidDevice;
  ptx::current_device() = device;
  return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
  *device = ptx::current_device();
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  *properties = {};
  std::snprintf(properties->name, sizeof properties->name, "interpreted PTX device %d (not a GPU)",
                device);
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
  switch (attribute) {
    case cudaDevAttrMultiProcessorCount:
      *value = 2;
      break;
    case cudaDevAttrKernelExecTimeout:
      *value = settings().has_watchdog ? 1 : 0;
      break;
    case cudaDevAttrMaxSharedMemoryPerBlock:
      *value = static_cast<int>(std::min<size_t>(settings().shared_memory, 48 << 10));
      break;
    case cudaDevAttrMaxSharedMemoryPerBlockOptin:
      *value = static_cast<int>(settings().shared_memory);
      break;
    case cudaDevAttrMaxGridDimX:
      *value = std::numeric_limits<int>::max();
      break;
    case cudaDevAttrComputeCapabilityMajor:
      *value = 7;
      break;
    case cudaDevAttrComputeCapabilityMinor:
      *value = 5;
      break;
    default:
      return cudaErrorInvalidValue;
  }
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  return runtime_call([&](Machine&) {
    *total = settings().memory;
    *free = *total - global_memory().used(ptx::current_device());
    return cudaSuccess;
  });
}

cudaError_t cudaMalloc(void** pointer, size_t bytes) {
  return runtime_call([&](Machine&) {
    const int device = ptx::current_device();
    if (settings().malloc_error != 0) return static_cast<cudaError_t>(settings().malloc_error);
    if (bytes > settings().largest_allocation ||
        global_memory().used(device) + bytes > settings().memory)
      return cudaErrorMemoryAllocation;
    const uint64_t address = global_memory().allocate(bytes, device);
    std::memcpy(static_cast<void*>(pointer), &address, sizeof address);
    return cudaSuccess;
  });
}

cudaError_t cudaFree(void* pointer) {
  const cudaError_t earlier = cudaDeviceSynchronize();
  const std::lock_guard lock(ptx::machine().mutex);
  return pointer == nullptr || global_memory().release(reinterpret_cast<uint64_t>(pointer))
             ? earlier
             : cudaErrorInvalidValue;
}

cudaError_t cudaMallocHost(void** pointer, size_t bytes) {
  *pointer = std::memset(new std::byte[bytes], static_cast<int>(ptx::kPoison), bytes);
  return cudaSuccess;
}

cudaError_t cudaFreeHost(void* pointer) {
  const cudaError_t earlier = cudaDeviceSynchronize();
  delete[] static_cast<std::byte*>(pointer);
  return earlier;
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return runtime_call([&](Machine& machine) {
    if (kind == cudaMemcpyDefault || kind == cudaMemcpyHostToHost) return cudaErrorInvalidValue;
    void* const target = resolve(to, bytes, kind != cudaMemcpyDeviceToHost);
    const void* const source = resolve(from, bytes, kind != cudaMemcpyHostToDevice);
    machine.enqueue(stream, [=] { std::memcpy(target, source, bytes); });
    return cudaSuccess;
  });
}

cudaError_t cudaMemsetAsync(void* to, int value, size_t bytes, cudaStream_t stream) {
  return runtime_call([&](Machine& machine) {
    machine.enqueue(stream,
                    [=, target = resolve(to, bytes, true)] { std::memset(target, value, bytes); });
    return cudaSuccess;
  });
}

cudaError_t cudaStreamCreate(cudaStream_t* stream) {
  return runtime_call([&](Machine& machine) {
    *stream = &machine.streams.emplace_back(CUstream_st{ptx::current_device()});
    return cudaSuccess;
  });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return runtime_call([&](Machine& machine) {
    machine.finish(stream);
    return cudaSuccess;
  });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const cudaError_t earlier = cudaStreamSynchronize(stream);
  const std::lock_guard lock(ptx::machine().mutex);
  ptx::machine().streams.remove_if(
      [&](const CUstream_st& candidate) { return &candidate == stream; });
  return earlier;
}

cudaError_t cudaDeviceSynchronize() { return cudaStreamSynchronize(nullptr); }
cudaError_t cudaGetLastError() { return std::exchange(ptx::last_error(), cudaSuccess); }
cudaError_t cudaPeekAtLastError() { return ptx::last_error(); }
const char* cudaGetErrorName(cudaError_t error) { return describe(error).first; }
const char* cudaGetErrorString(cudaError_t error) { return describe(error).second; }
