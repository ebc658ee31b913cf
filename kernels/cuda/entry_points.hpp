// The device code as the host driver sees it. Each entry is a kernel for cudaLaunchKernel, and
// takes its arguments as the struct named beside it.
#pragma once

#include <typeinfo>

#include "kernels/core/random.hpp"
#include "kernels/core/tally.hpp"
#include "kernels/warp/splitting_view.hpp"

namespace rarenet {

inline constexpr int kMostBlockThreads = 128;
/// Told no such number, ptxas spills registers to raise the occupancy.
inline constexpr int kFewestResidentBlocks = 3;

struct ThreadLaunch {
  StreamKey first;  ///< Of the first replication.
  uint32_t count;
  size_t scratch_bytes;  ///< For each thread.
  void* global_scratch;  ///< Null: the scratch is the block's dynamic shared memory.
  Scaled* values;
};

/// Arguments (Kernel, ThreadLaunch). Threads stride over the replications.
const void* thread_entry(const std::type_info& kernel);

struct TallyLaunch {
  const Scaled* values;
  uint32_t count;
  uint32_t chunk_size;
  Tally* tallies;
};

/// Argument TallyLaunch. One block of kMostBlockThreads threads for each chunk.
const void* tally_entry();

/// Takes chains from one level to the next. A chain is a record of SplittingView::record_words().
struct LevelLaunch {
  StreamKey first;  ///< Of the first root.
  int level;        ///< Of the parents. At level 0 there are none, and `count` roots are drawn.
  uint32_t count;
  const uint32_t* parents;
  const uint32_t* parent_slots;  ///< Which records of `parents` are alive.
  uint32_t* children;            ///< Child c of parent p has slot p * children_at(level) + c.
  uint8_t* survived;             ///< By slot.
  uint32_t* hits;                ///< By root: its chains that have passed the last level.
  void* global_scratch;          ///< Null: the scratch is the block's dynamic shared memory.
};

/// Arguments (SplittingView, LevelLaunch). Warps stride over the parents.
const void* splitting_entry(Move move);

}  // namespace rarenet
