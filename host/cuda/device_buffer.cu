// Device memory comes from Thrust, whose headers are slow to compile and so stay in this file.
#include <thrust/copy.h>
#include <thrust/device_allocator.h>
#include <thrust/system_error.h>

#include "host/cuda/runtime.hpp"

namespace rarenet {

DeviceBuffer::DeviceBuffer(size_t bytes) {
  if (bytes == 0) return;
  try {
    const thrust::device_ptr<char> block = thrust::device_allocator<char>().allocate(bytes);
    data_.reset(block.get(), cudaFree);  // Thrust's own release would throw from a destructor.
  } catch (const std::bad_alloc& error) {
    throw DeviceOutOfMemory("cudaMalloc of " + std::to_string(bytes) +
                            " bytes failed: " + error.what());
  }
}

DeviceBuffer::DeviceBuffer(const void* host_data, size_t bytes) : DeviceBuffer(bytes) {
  try {
    thrust::copy_n(static_cast<const char*>(host_data), bytes,
                   thrust::device_ptr<char>(as<char>()));
  } catch (const thrust::system_error& error) {
    throw DeviceError(std::string("thrust::copy_n to the GPU failed: ") + error.what());
  }
}

}  // namespace rarenet
