// Working arrays of one replication. On the device, the arrays of a warp's threads are
// interleaved, so that lanes at the same index touch neighbouring addresses.
#pragma once

#include "kernels/core/portable.hpp"

namespace rarenet {

template <class T>
struct Array {
  T* data;
  int stride;  ///< Always kWarpSize on the device.

  RARENET_HD T& operator[](int index) const {
#ifdef __CUDA_ARCH__
    return data[index * kWarpSize];
#else
    return data[index];
#endif
  }

  /// For a kernel that runs in lanes: item `index` of the first lane, with the others after it.
  RARENET_HD T* row(int index) const {
#ifdef __CUDA_ARCH__
    return data + index * kWarpSize;
#else
    return data + static_cast<ptrdiff_t>(index) * stride;
#endif
  }

  RARENET_HD void fill(int count, T value) const {
    // Or a store of a byte might change `data`, and none could be merged.
    const Array own = *this;
    for (int i = 0; i < count; ++i) own[i] = value;
  }

  RARENET_HD void copy(int count, const T* values) const {
#ifdef __CUDA_ARCH__
    for (int i = 0; i < count; ++i) (*this)[i] = values[i];
#else
    if (count > 0) memcpy(data, values, count * sizeof(T));
#endif
  }
};

/// Hands out arrays from one block of memory. Without memory it only adds up their sizes.
class Scratch {
 public:
  Scratch() = default;
  RARENET_HD explicit Scratch(void* memory, int lane = 0, int lanes = 1)
      : memory_(static_cast<char*>(memory)), lane_(lane), lanes_(lanes) {}

  template <class T>
  RARENET_HD Array<T> take(int count) {
    const size_t start = bytes_;
    bytes_ += (count * sizeof(T) + 7) / 8 * 8;
#ifndef __CUDA_ARCH__  // There the test would hide which memory space the pointer is in.
    if (memory_ == nullptr) return {nullptr, lanes_};
#endif
    return {reinterpret_cast<T*>(memory_ + start * lanes_) + lane_, lanes_};
  }

  RARENET_HD size_t bytes() const { return bytes_; }

 private:
  char* memory_ = nullptr;
  int lane_ = 0;
  int lanes_ = 1;
  size_t bytes_ = 0;
};

template <class Kernel>
concept RunsInLanes = Kernel::kLanesOnCpu > 1;

/// Calls `use` with the kernel that gives the same values on a GPU. Most kernels are their own.
template <class Kernel, class Use>
auto for_device(const Kernel& kernel, Use use) {
  return use(kernel);
}

/// The scratch memory that one lane of a kernel needs.
template <class Kernel>
size_t scratch_bytes(const Kernel& kernel) {
  Scratch measure;
  [[maybe_unused]] const typename Kernel::State state(kernel, measure);
  return measure.bytes();
}

}  // namespace rarenet
