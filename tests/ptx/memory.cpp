#include "tests/ptx/memory.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace ptx {

uint64_t GlobalMemory::allocate(size_t bytes, int device) {
  allocations_.push_back({std::vector<std::byte>(bytes, kPoison), device});
  return (allocations_.size() - 1 + kFirstAllocation) << 32;
}

bool GlobalMemory::release(uint64_t address) {
  if (!holds(address) || static_cast<uint32_t>(address) != 0) return false;
  Allocation& allocation = allocations_[(address >> 32) - kFirstAllocation];
  const bool was_live = allocation.live;
  allocation = {{}, allocation.device, false};
  return was_live;
}

size_t GlobalMemory::used(int device) const {
  size_t total = 0;
  for (const Allocation& allocation : allocations_)
    total += allocation.device == device ? allocation.bytes.size() : 0;
  return total;
}

std::byte* GlobalMemory::access(uint64_t address, size_t bytes, int device) {
  if (!holds(address)) throw Fault(fmt::format("overrun: {:#x} is in no allocation", address));
  Allocation& allocation = allocations_[(address >> 32) - kFirstAllocation];
  const size_t offset = static_cast<uint32_t>(address);
  if (offset + bytes > allocation.bytes.size()) {
    throw Fault(fmt::format("overrun: {} bytes at {} in {} allocation of {}", bytes, offset,
                            allocation.live ? "an" : "a freed", allocation.bytes.size()));
  }
  if (allocation.device != device && allocation.device != kAnyDevice && device != kAnyDevice) {
    throw Fault(
        fmt::format("device {} touched the memory of device {}", device, allocation.device));
  }
  return allocation.bytes.data() + offset;
}

GlobalMemory& global_memory() {
  static GlobalMemory memory;
  return memory;
}

SharedMemory::SharedMemory(const Kernel& kernel, size_t dynamic_bytes, int threads)
    : bytes_(kernel.dynamic_shared_offset + dynamic_bytes, kPoison),
      histories_(bytes_.size()),
      met_at_(threads + kLanes) {
  std::vector<Extent> variables = kernel.shared;
  variables.push_back({kernel.dynamic_shared_offset, dynamic_bytes});
  for (const Extent& variable : variables) {
    for (size_t i = 0; i < variable.size; ++i) histories_[variable.offset + i].declared = true;
  }
}

void SharedMemory::warp_barrier(int warp, uint32_t lanes) {
  ++clock_;
  if (lanes == ~0U) {
    whole_warp_at_[warp] = clock_;
    return;
  }
  for (int a = 0; a < kLanes; ++a) {
    for (int b = 0; b < kLanes; ++b) {
      if ((lanes >> a & lanes >> b & 1) != 0) met_at_[warp * kLanes + a][b] = clock_;
    }
  }
}

bool SharedMemory::conflicts(const Touch& earlier, const Touch& now) const {
  if (earlier.time < block_barrier_at_ || earlier.thread == now.thread ||
      (earlier.synchronising && now.synchronising))
    return false;
  const int warp = now.thread / kLanes;
  return earlier.thread / kLanes != warp ||
         std::max(whole_warp_at_[warp], met_at_[now.thread][earlier.thread % kLanes]) <=
             earlier.time;
}

std::byte* SharedMemory::access(uint64_t address, size_t bytes, int thread, bool writes,
                                bool synchronising) {
  const Touch now{clock_, thread, synchronising};
  for (uint64_t at = address; at < address + bytes; ++at) {
    if (at >= histories_.size() || !histories_[at].declared)
      throw Fault(fmt::format("overrun: shared byte {} is in no variable", at));
    History& history = histories_[at];
    const auto check = [&](const Touch& earlier) {
      if (conflicts(earlier, now))
        throw Fault(fmt::format("race with thread {} on shared byte {}", earlier.thread, at));
    };
    check(history.write);
    if (writes) {
      for (const Touch& read : history.reads) check(read);
      history.write = now;
    } else {
      if (history.reads[0].thread != thread) history.reads[1] = history.reads[0];
      history.reads[0] = now;
    }
  }
  return bytes_.data() + address;
}

}  // namespace ptx
