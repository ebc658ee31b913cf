// The runtime calls that register and launch kernels. nvcc's generated code calls those with
// reserved names; crt/host_runtime.h in the toolkit declares them.
#include <algorithm>
#include <cstring>

#include "tests/ptx/machine.hpp"

namespace {

using ptx::Machine;

template <class T>
T read_at(const char* bytes, size_t offset) {
  T value;
  std::memcpy(static_cast<void*>(&value), bytes + offset, sizeof value);
  return value;
}

/// The first PTX entry of a fat binary.
std::string_view find_ptx(const char* fat_binary) {
  const char* entry = fat_binary + read_at<uint16_t>(fat_binary, 6);
  const char* const end = entry + read_at<uint64_t>(fat_binary, 8);
  while (entry < end) {
    const std::string_view payload(entry + read_at<uint32_t>(entry, 4),
                                   read_at<uint64_t>(entry, 8));
    if (read_at<uint16_t>(entry, 0) == 1) return payload.substr(0, payload.find('\0'));
    entry = payload.end();
  }
  return {};
}

struct CallConfiguration {
  dim3 grid;
  dim3 block;
  size_t shared_bytes;
  cudaStream_t stream;
};

thread_local CallConfiguration pushed;

size_t static_shared_bytes(const ptx::Kernel& kernel) {
  size_t bytes = 0;
  for (const ptx::Extent& variable : kernel.shared) bytes += variable.size;
  return bytes;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" {

void** __cudaRegisterFatBinary(void* wrapper) {
  return read_at<void**>(static_cast<const char*>(wrapper), 8);
}
void __cudaRegisterFatBinaryEnd(void** /*module*/) {}
void __cudaUnregisterFatBinary(void** /*module*/) {}
char __cudaInitModule(void** /*module*/) { return 1; }
void __cudaRegisterVar(void**, char*, char*, const char*, int, size_t, int, int) {}

void __cudaRegisterFunction(void** module, const char* stub, char*, const char* name, int, uint3*,
                            uint3*, dim3*, dim3*, int*) {
  ptx::machine().kernels[stub] = {find_ptx(reinterpret_cast<const char*>(module)), name};
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared_bytes,
                                     cudaStream_t stream) {
  pushed = {grid, block, shared_bytes, stream};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared_bytes,
                                       void* stream) {
  *grid = pushed.grid;
  *block = pushed.block;
  *shared_bytes = pushed.shared_bytes;
  *static_cast<cudaStream_t*>(stream) = pushed.stream;
  return cudaSuccess;
}

cudaError_t __cudaGetKernel(const void** handle, const void* stub) {
  *handle = stub;
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(const void* handle, dim3 grid, dim3 block, void** arguments,
                               size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(handle, grid, block, arguments, shared_bytes, stream);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

cudaError_t cudaLaunchKernel(const void* stub, dim3 grid, dim3 block, void** arguments,
                             size_t shared_bytes, cudaStream_t stream) {
  return ptx::runtime_call([&](Machine& machine) {
    const ptx::Kernel* const kernel = machine.find_kernel(stub);
    if (kernel == nullptr) return cudaErrorInvalidDeviceFunction;
    if (grid.x == 0 || block.x == 0 || block.x > 1024 || grid.y * grid.z * block.y * block.z != 1)
      return cudaErrorInvalidConfiguration;
    if (shared_bytes > 0 &&
        shared_bytes + static_shared_bytes(*kernel) >
            std::min(ptx::settings().shared_memory, machine.kernels.at(stub).most_shared_bytes))
      return cudaErrorInvalidValue;
    if (stream > cudaStreamPerThread && stream->device != ptx::current_device())
      return cudaErrorInvalidResourceHandle;
    if (ptx::settings().failing_launch-- == 0) return cudaErrorLaunchOutOfResources;
    ptx::Launch launch{kernel,
                       ptx::current_device(),
                       static_cast<int>(grid.x),
                       static_cast<int>(block.x),
                       shared_bytes,
                       {}};
    for (const ptx::Extent& parameter : kernel->parameters) {
      launch.parameters.resize(parameter.offset + parameter.size);
      std::memcpy(&launch.parameters[parameter.offset], *arguments++, parameter.size);
    }
    machine.enqueue(stream, [launch] {
      ptx::Counts& counts = ptx::counts()[launch.kernel->name];
      ++counts.launches;
      counts.launches_with_shared += launch.dynamic_shared > 0 ? 1 : 0;
      counts.most_shared_bytes = std::max(counts.most_shared_bytes, launch.dynamic_shared);
      counts.devices_used |= uint64_t{1} << launch.device;
      ptx::execute(launch, counts);
    });
    return cudaSuccess;
  });
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* config, const void* stub,
                                void** arguments) {
  return cudaLaunchKernel(stub, config->gridDim, config->blockDim, arguments,
                          config->dynamicSmemBytes, config->stream);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* stub) {
  return ptx::runtime_call([&](Machine& machine) {
    const ptx::Kernel* const kernel = machine.find_kernel(stub);
    if (kernel == nullptr) return cudaErrorInvalidDeviceFunction;
    if ((ptx::settings().broken_devices >> ptx::current_device() & 1) != 0)
      return cudaErrorNoKernelImageForDevice;
    *attributes = {};
    attributes->sharedSizeBytes = static_shared_bytes(*kernel);
    attributes->maxThreadsPerBlock = 1024;
    attributes->ptxVersion = attributes->binaryVersion = 75;
    return cudaSuccess;
  });
}

cudaError_t cudaFuncSetAttribute(const void* stub, cudaFuncAttribute attribute, int value) {
  return ptx::runtime_call([&](Machine& machine) {
    const ptx::Kernel* const kernel = machine.find_kernel(stub);
    if (kernel == nullptr) return cudaErrorInvalidDeviceFunction;
    if (attribute != cudaFuncAttributeMaxDynamicSharedMemorySize ||
        value + static_shared_bytes(*kernel) > ptx::settings().shared_memory)
      return cudaErrorInvalidValue;
    machine.kernels.at(stub).most_shared_bytes = value;
    return cudaSuccess;
  });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks,
                                                                   const void* /*stub*/,
                                                                   int threads, size_t shared_bytes,
                                                                   unsigned /*flags*/) {
  *blocks = std::max(1, ptx::settings().resident_threads / threads);
  if (shared_bytes > 0)
    *blocks = std::min(*blocks, static_cast<int>(ptx::settings().shared_memory / shared_bytes));
  return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* stub,
                                                          int threads, size_t shared_bytes) {
  return cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(blocks, stub, threads, shared_bytes,
                                                                0);
}
