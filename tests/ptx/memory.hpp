// Device memory, with every access checked. Addresses are made up, so the host cannot follow one.
#pragma once

#include <cstddef>
#include <vector>

#include "tests/ptx/program.hpp"

namespace ptx {

inline constexpr int kAnyDevice = -1;
/// What fresh memory and registers hold, so that reading them shows.
inline constexpr std::byte kPoison{0xA5};

/// The upper half of a generic address names a space or, from this number on, an allocation.
inline constexpr uint64_t kFirstAllocation = 16;

inline uint64_t window_of(Space space) {
  return space <= Space::kGlobal ? 0 : static_cast<uint64_t>(space) << 32;
}

class GlobalMemory {
 public:
  uint64_t allocate(size_t bytes, int device);
  /// False if this is not the start of a live allocation.
  bool release(uint64_t address);
  size_t used(int device) const;
  bool holds(uint64_t address) const {
    return (address >> 32) - kFirstAllocation < allocations_.size();
  }

  /// Throws Fault unless the bytes lie in one live allocation of that device.
  std::byte* access(uint64_t address, size_t bytes, int device);

 private:
  struct Allocation {
    std::vector<std::byte> bytes;
    int device;
    bool live = true;
  };
  std::vector<Allocation> allocations_;
};

GlobalMemory& global_memory();

/// A block's shared memory. Two threads race if they touch one byte, at least one of them writing
/// and not both atomically, with no barrier between that they both took part in.
class SharedMemory {
 public:
  SharedMemory(const Kernel& kernel, size_t dynamic_bytes, int threads);

  std::byte* access(uint64_t address, size_t bytes, int thread, bool writes, bool synchronising);
  void block_barrier() { block_barrier_at_ = ++clock_; }
  void warp_barrier(int warp, uint32_t lanes);

 private:
  struct Touch {
    uint64_t time = 0;
    int thread = -1;
    bool synchronising = false;
  };
  struct History {
    Touch write;
    std::array<Touch, 2> reads;  // By two different threads, so that a writer cannot be both.
    bool declared = false;
  };

  bool conflicts(const Touch& earlier, const Touch& now) const;

  std::vector<std::byte> bytes_;
  std::vector<History> histories_;
  std::vector<std::array<uint64_t, kLanes>> met_at_;  // By thread, and by lane of its warp.
  std::array<uint64_t, 32> whole_warp_at_{};
  uint64_t clock_ = 1;
  uint64_t block_barrier_at_ = 1;
};

}  // namespace ptx
