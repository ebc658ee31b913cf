// What the thread kernels do differently on a GPU.
#pragma once

#include <curand_kernel.h>

#include "kernels/core/random.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

/// Block `block` of a stream. The state is dropped, so the compiler works out no other block.
RARENET_DEVICE uint4 philox_block(const StreamKey& key, uint32_t block) {
  curandStatePhilox4_32_10_t state;
  curand_init(key.seed, key.replication, (static_cast<uint64_t>(key.purpose) << 32 | block) << 2,
              &state);
  return curand4(&state);
}

class DeviceStream {
 public:
  /// The lanes of a warp share a stream by each taking every 32nd block.
  RARENET_DEVICE explicit DeviceStream(const StreamKey& key, uint32_t first_block = 0,
                                       uint32_t stride = 1)
      : key_(key), block_(first_block), stride_(stride) {}

  RARENET_DEVICE uint32_t next() {
    if (left_ == 0) {
      words_ = next_block();
      left_ = 4;
    }
    // Shifting, where an index would put the words in local memory.
    const uint32_t word = words_.x;
    words_ = {words_.y, words_.z, words_.w, 0};
    --left_;
    return word;
  }

  /// Four words at once, whatever is left of the last four.
  RARENET_DEVICE uint4 next_block() {
    block_ += stride_;
    return philox_block(key_, block_ - stride_);
  }

  RARENET_DEVICE void seek(uint32_t segment) {
    block_ = segment * kBlocksPerSegment;
    left_ = 0;
  }

  RARENET_DEVICE uint64_t replication() const { return key_.replication; }

 private:
  StreamKey key_;
  uint4 words_{};
  uint32_t block_;
  uint32_t stride_;
  int left_ = 0;
};

/// A warp's part of the scratch memory. Each space has an instance of every kernel, so that its
/// loads and stores name the space.
template <bool kInShared>
RARENET_DEVICE char* scratch_of_warp(void* global_scratch, size_t warp_bytes) {
  extern __shared__ uint64_t shared_scratch[];
  const uint32_t warp = threadIdx.x / kWarpSize;
  if constexpr (kInShared) {
    return reinterpret_cast<char*>(shared_scratch) + warp * static_cast<uint32_t>(warp_bytes);
  } else {
    __builtin_assume(__isGlobal(global_scratch));
    return static_cast<char*>(global_scratch) +
           (blockIdx.x * (blockDim.x / kWarpSize) + warp) * warp_bytes;
  }
}

RARENET_DEVICE int lane_index() { return static_cast<int>(threadIdx.x % kWarpSize); }

struct DeviceMachine {
  // Doubles are dear, so a thread works out no term that it may not need.
  static constexpr int kWidth = 1;
  static constexpr int kLanes = 1;

  template <class Use>
  RARENET_DEVICE static void for_each_word(const StreamKey& key, int count, Use use) {
    DeviceStream stream(key);
    for (int index = 0; index < count; ++index) use(index, stream.next());
  }

  RARENET_DEVICE static void fill_rows(const StreamKey& key, Array<uint32_t> rows, int count) {
    for_each_word(key, count, [&](int row, uint32_t word) { rows[row] = word; });
  }
};

}  // namespace rarenet
