#pragma once

#include "host/engine/cuda/runtime.hpp"

namespace rarenet {

/// Lists the slots whose flags are set, with CUB.
class SurvivorList {
 public:
  explicit SurvivorList(int most_slots);

  /// Waits for the stream, and returns how many there are.
  uint32_t select(const uint8_t* flags, int slots, const CudaStream& stream) const;

  uint32_t* slots() const { return slots_.as<uint32_t>(); }

 private:
  DeviceBuffer slots_;
  DeviceBuffer count_;
  PinnedBuffer received_;
  size_t temporary_bytes_ = 0;
  DeviceBuffer temporary_;
};

}  // namespace rarenet
