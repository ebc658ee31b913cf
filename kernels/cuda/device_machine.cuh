// What the thread kernels do differently on a GPU.
#pragma once

#include <curand_kernel.h>

#include "kernels/core/random.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

/// Block `block` of a stream. This is curand4() without the state that it keeps for normals.
RARENET_DEVICE uint4 philox_block(const StreamKey& key, uint32_t block) {
  const uint4 counter{block, static_cast<uint32_t>(key.purpose),
                      static_cast<uint32_t>(key.replication),
                      static_cast<uint32_t>(key.replication >> 32)};
  return curand_Philox4x32_10(
      counter, {static_cast<uint32_t>(key.seed), static_cast<uint32_t>(key.seed >> 32)});
}

class DeviceStream {
 public:
  /// The lanes of a warp share a stream by each taking every 32nd block.
  RARENET_DEVICE explicit DeviceStream(const StreamKey& key, uint32_t first_block = 0,
                                       uint32_t stride = 1)
      : key_(key), block_(first_block), stride_(stride) {}

  RARENET_DEVICE uint32_t next() {
    if (left_ == 0) {
      words_ = philox_block(key_, block_);
      block_ += stride_;
      left_ = 4;
    }
    // Shifting, where an index would put the words in local memory.
    const uint32_t word = words_.x;
    words_ = {words_.y, words_.z, words_.w, 0};
    --left_;
    return word;
  }

  RARENET_DEVICE uint64_t replication() const { return key_.replication; }

 private:
  StreamKey key_;
  uint4 words_{};
  uint32_t block_;
  uint32_t stride_;
  int left_ = 0;
};

struct DeviceMachine {
  // Doubles are dear, so a thread works out no term that it may not need.
  static constexpr int kWidth = 1;
  static constexpr int kLanes = 1;

  RARENET_DEVICE static uint64_t select_bit(uint64_t mask, int rank) {
    return select_bit_by_halving(mask, rank);
  }

  RARENET_DEVICE static void fill_rows(const StreamKey& key, Array<uint32_t> rows, int count) {
    DeviceStream stream(key);
    for (int row = 0; row < count; ++row) rows[row] = stream.next();
  }
};

}  // namespace rarenet
