// Reduces replications to one tally per chunk, in an order that no launch shape changes.
#include <cub/block/block_reduce.cuh>

#include "kernels/cuda/entry_points.hpp"

namespace rarenet {

struct MergeTallies {
  RARENET_DEVICE Tally operator()(Tally a, const Tally& b) const {
    a.merge(b);
    return a;
  }
};

__global__ void __launch_bounds__(kMostBlockThreads) tally_chunks(const TallyLaunch launch) {
  using BlockReduce = cub::BlockReduce<Tally, kMostBlockThreads>;
  __shared__ BlockReduce::TempStorage storage;
  const uint32_t first = blockIdx.x * launch.chunk_size;
  const uint32_t end = smaller(first + launch.chunk_size, launch.count);
  Tally mine;
  for (uint32_t i = first + threadIdx.x; i < end; i += kMostBlockThreads)
    mine.add(launch.values[i]);
  const Tally all = BlockReduce(storage).Reduce(mine, MergeTallies{});
  if (threadIdx.x == 0) launch.tallies[blockIdx.x] = all;  // Only thread 0 holds the result.
}

const void* tally_entry() { return reinterpret_cast<const void*>(&tally_chunks); }

}  // namespace rarenet
