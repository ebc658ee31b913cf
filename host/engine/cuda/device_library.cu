// All use of Thrust and of CUB's device-wide algorithms, whose headers are slow to compile.
#include <thrust/copy.h>
#include <thrust/device_ptr.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system_error.h>

#include <cub/device/device_select.cuh>

#include "host/engine/cuda/survivors.hpp"

namespace rarenet {

DeviceBuffer::DeviceBuffer(const void* host_data, size_t bytes) : DeviceBuffer(bytes) {
  try {
    thrust::copy_n(static_cast<const char*>(host_data), bytes,
                   thrust::device_ptr<char>(as<char>()));
  } catch (const thrust::system_error& error) {
    throw DeviceError(std::string("thrust::copy_n to the GPU failed: ") + error.what());
  }
}

SurvivorList::SurvivorList(int most_slots)
    : slots_(most_slots * sizeof(uint32_t)), count_(sizeof(uint32_t)), received_(sizeof(uint32_t)) {
  const uint8_t* const no_flags = nullptr;  // Without storage, CUB only tells how much it needs.
  RARENET_CUDA(cub::DeviceSelect::Flagged, nullptr, temporary_bytes_,
               thrust::counting_iterator<uint32_t>(0), no_flags, slots(), count_.as<uint32_t>(),
               most_slots);
  temporary_ = DeviceBuffer(temporary_bytes_);
}

uint32_t SurvivorList::select(const uint8_t* flags, int slots, const CudaStream& stream) const {
  size_t bytes = temporary_bytes_;
  RARENET_CUDA(cub::DeviceSelect::Flagged, temporary_.as(), bytes,
               thrust::counting_iterator<uint32_t>(0), flags, slots_.as<uint32_t>(),
               count_.as<uint32_t>(), slots, stream.get());
  stream.download_async(received_.as<uint32_t>(), count_.as(), sizeof(uint32_t));
  stream.wait();
  return *received_.as<uint32_t>();
}

}  // namespace rarenet
