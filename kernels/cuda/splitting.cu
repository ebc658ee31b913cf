// One warp takes one parent, and makes its children one after the other.
#include "kernels/cuda/entry_points.hpp"
#include "kernels/warp/warp_chains.cuh"

namespace rarenet {

/// A child's stream comes from its ancestry, so no batch size or order of work changes its numbers.
/// The mixing is SplitMix64's.
RARENET_DEVICE uint64_t child_stream(uint64_t parent, int child) {
  uint64_t mixed = parent + 0x9E3779B97F4A7C15 * static_cast<uint64_t>(child + 1);
  mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
  mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
  return mixed ^ mixed >> 31;
}

template <class Chain>
__global__ void __launch_bounds__(kMostBlockThreads, kFewestResidentBlocks)
    advance_level(const __grid_constant__ SplittingView view, const LevelLaunch launch) {
  extern __shared__ uint32_t shared_words[];
  const uint32_t warps = blockDim.x / kWarpSize;
  const uint32_t first = blockIdx.x * warps + threadIdx.x / kWarpSize;
  const Chain chain(
      view, launch.global_scratch == nullptr
                ? shared_words + threadIdx.x / kWarpSize * view.scratch_words()
                : static_cast<uint32_t*>(launch.global_scratch) + first * view.scratch_words());
  const int children = view.children_at(launch.level);
  for (uint32_t parent = first; parent < launch.count; parent += gridDim.x * warps) {
    uint32_t root = parent;
    uint64_t number = launch.first.replication + parent;
    if (launch.level > 0) {
      const uint32_t* const record =
          launch.parents + size_t{launch.parent_slots[parent]} * view.record_words();
      root = record[0];
      number = uint64_t{record[2]} << 32 | record[1];
      chain.load(record + SplittingView::kHeaderWords);
    }
    DeviceStream stream(launch.first.at(number), lane_index(), kWarpSize);
    for (int child = 0; child < children; ++child) {
      const size_t slot = size_t{parent} * children + child;
      uint32_t* const record = launch.children + slot * view.record_words();
      chain.move(launch.level, stream);
      const bool survived =
          chain.promote(launch.level, stream, record + SplittingView::kHeaderWords);
      if (lane_index() != 0) continue;
      launch.survived[slot] = survived ? 1 : 0;
      record[0] = root;
      record[1] = static_cast<uint32_t>(child_stream(number, child));
      record[2] = static_cast<uint32_t>(child_stream(number, child) >> 32);
      if (survived && launch.level + 1 == view.levels) atomicAdd(&launch.hits[root], 1U);
    }
  }
}

const void* splitting_entry(Move move) {
  return move == Move::kGibbs ? reinterpret_cast<const void*>(&advance_level<GibbsChain>)
                              : reinterpret_cast<const void*>(&advance_level<HitAndRunChain>);
}

}  // namespace rarenet
