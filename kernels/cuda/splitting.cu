// One warp takes one parent, and makes its children one after the other.
#include "kernels/criteria/warp_cut_finder.cuh"
#include "kernels/criteria/warp_flow_judge.cuh"
#include "kernels/cuda/entry_points.hpp"
#include "kernels/warp/table_chain.cuh"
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
concept CountsUnlisted = requires(Chain chain) { chain.holding(); };

template <class Chain, bool kInShared>
__global__ void __launch_bounds__(kMostBlockThreads, kFewestResidentBlocks)
    advance_level(const __grid_constant__ SplittingView view, const LevelLaunch launch) {
  const uint32_t warps = blockDim.x / kWarpSize;
  auto* const scratch = reinterpret_cast<uint32_t*>(
      scratch_of_warp<kInShared>(launch.global_scratch, view.scratch_words() * sizeof(uint32_t)));
  Chain chain(view, launch.level, scratch);
  const int children = view.children_at(launch.level);
  const size_t record_words = view.record_words();
  for (uint32_t parent = launch.begin + blockIdx.x * warps + threadIdx.x / kWarpSize;
       parent < launch.end; parent += gridDim.x * warps) {
    uint32_t root = parent;
    uint64_t number = launch.first.replication + parent;
    if (launch.level > 0) {
      const uint32_t* const record = launch.parents + launch.parent_slots[parent] * record_words;
      root = record[0];
      number = uint64_t{record[2]} << 32 | record[1];
      chain.load(record + SplittingView::kHeaderWords);
    }
    DeviceStream stream(launch.first.at(number), lane_index(), kWarpSize);
    if constexpr (CountsUnlisted<Chain>) {
      const int holding = launch.level == 0 ? chain.holding_if_forced(stream) : 0;
      if (launch.level == 0 && lane_index() == 0) launch.holding[root] = holding;
    }
    for (int child = 0; child < children; ++child) {
      const uint32_t slot = parent * children + child;
      uint32_t* const record = launch.children + slot * record_words;
      chain.move(stream);
      const bool survived = chain.promote(stream, record + SplittingView::kHeaderWords);
      if (lane_index() == 0) launch.survived[slot] = survived ? 1 : 0;
      if (!survived) continue;
      bool counts = launch.level + 1 == view.levels;
      if constexpr (CountsUnlisted<Chain>) counts = counts && chain.holding() == 0;
      if (lane_index() != 0) continue;
      record[0] = root;
      record[1] = static_cast<uint32_t>(child_stream(number, child));
      record[2] = static_cast<uint32_t>(child_stream(number, child) >> 32);
      if (counts) atomicAdd(&launch.hits[root], 1U);
    }
  }
}

template <class Chain>
Entries chain_entries() {
  return {reinterpret_cast<const void*>(&advance_level<Chain, false>),
          reinterpret_cast<const void*>(&advance_level<Chain, true>)};
}

template <class Judge>
Entries judged_entries(const SplittingView& view) {
  if (view.move == Move::kHitAndRun) return chain_entries<HitAndRunChain<Judge>>();
  return view.events.count > 0 ? chain_entries<UnlistedChain<Judge>>()
                               : chain_entries<GibbsChain<Judge>>();
}

Entries splitting_entries(const SplittingView& view) {
  if (view.model.flow.demand > 0) return judged_entries<WarpFlowJudge>(view);
  return view.is_tabulated() ? chain_entries<TableChain>() : judged_entries<WarpCutFinder>(view);
}

}  // namespace rarenet
