// The device code as the host driver sees it. Each entry is a kernel for cudaLaunchKernel, and
// takes its arguments as the struct named beside it.
#pragma once

#include <typeinfo>

#include "kernels/core/random.hpp"
#include "kernels/core/tally.hpp"
#include "kernels/warp/splitting_view.hpp"

namespace rarenet {

/// Told no such number, ptxas spills registers to raise the occupancy.
inline constexpr int kFewestResidentBlocks = 3;

/// A kernel, by where its scratch is.
struct Entries {
  const void* in_global = nullptr;
  const void* in_shared = nullptr;  ///< The block's dynamic shared memory. Not every kernel has it.
};

struct ThreadLaunch {
  StreamKey first;  ///< Of the first replication.
  uint32_t count;
  size_t scratch_bytes;  ///< For each thread.
  void* global_scratch;
  Scaled* values;
};

/// Arguments (Kernel, ThreadLaunch). Threads stride over the replications.
Entries thread_entries(const std::type_info& kernel);

/// Arguments (BeamKernel, ThreadLaunch). Blocks of kMostBlockThreads stride over the replications.
const void* beam_entry();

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
  int level;        ///< Of the parents. At level 0 there are none, and roots are drawn.
  uint32_t begin;   ///< This launch takes the parents from `begin` to `end`.
  uint32_t end;
  const uint32_t* parents;
  const uint32_t* parent_slots;  ///< Which records of `parents` are alive.
  uint32_t* children;            ///< Child c of parent p has slot p * children_at(level) + c.
  uint8_t* survived;             ///< By slot.
  uint32_t* hits;                ///< By root: its chains that have passed the last level.
  uint32_t* holding;  ///< By root, for `cuts-gs`: the events that hold in its forced draw.
  void* global_scratch;
};

/// Arguments (SplittingView, LevelLaunch). Warps stride over the parents.
Entries splitting_entries(const SplittingView& view);

}  // namespace rarenet
