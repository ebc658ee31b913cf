// The kernels that use CUB's block algorithms, whose headers are slow to compile.
#include <cub/block/block_reduce.cuh>

#include "kernels/beam/block_beam.cuh"
#include "kernels/cuda/entry_points.hpp"

namespace rarenet {

struct MergeTallies {
  RARENET_DEVICE Tally operator()(Tally a, const Tally& b) const {
    a.merge(b);
    return a;
  }
};

/// Reduces replications to one tally per chunk, in an order that no launch shape changes.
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

/// The block's scratch begins with the trail that its threads share, and each warp's draws follow.
__global__ void __launch_bounds__(kMostBlockThreads, 2)
    sweep_beams(const __grid_constant__ BeamView view, const ThreadLaunch launch) {
  __shared__ BlockBeam::Shared shared;
  __builtin_assume(__isGlobal(launch.global_scratch));
  char* const memory = static_cast<char*>(launch.global_scratch) +
                       launch.scratch_bytes * kMostBlockThreads * blockIdx.x;
  Scratch of_block(memory);
  BlockBeam beam(view, of_block, shared);
  const size_t draw_bytes =
      (launch.scratch_bytes * kMostBlockThreads - of_block.bytes()) / kMostBlockThreads / 8 * 8;
  char* const of_warp = memory + of_block.bytes() + draw_bytes * (threadIdx.x - lane_index());
  for (uint32_t i = blockIdx.x; i < launch.count; i += gridDim.x) {
    DeviceStream stream(launch.first.at(launch.first.replication + i));
    Scaled value;
    for (int part = 0; part < view.parts.size(); ++part) {
      stream.seek(view.segment_of(part));
      const Scaled total = beam.sweep(view.parts[part], stream);
      double own = 0;
      for (auto draw = static_cast<int>(threadIdx.x); draw < view.draws && !total.is_zero();
           draw += kMostBlockThreads) {
        Scratch scratch(of_warp, lane_index(), kWarpSize);
        BeamView::Draw state(view, scratch);
        stream.seek(view.segment_of(part, draw));
        own +=
            (Scaled::of(1) / view.count_colourings(view.parts[part], beam.trail(), state, stream))
                .value();
      }
      value = value + total * (beam.sum(own) / view.draws);
    }
    if (threadIdx.x == 0) launch.values[i] = value;
  }
}

const void* beam_entry() { return reinterpret_cast<const void*>(&sweep_beams); }

}  // namespace rarenet
