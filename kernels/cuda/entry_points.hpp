// The device code as the host driver sees it. Each entry is a kernel for cudaLaunchKernel, and
// takes its arguments as the struct named beside it.
#pragma once

#include "kernels/core/random.hpp"
#include "kernels/core/tally.hpp"

namespace rarenet {

inline constexpr int kWarpSize = 32;
inline constexpr int kMostBlockThreads = 128;

struct ThreadLaunch {
  StreamKey first;  ///< Of the first replication.
  uint32_t count;
  size_t scratch_bytes;  ///< For each thread.
  void* global_scratch;  ///< Null: the scratch is the block's dynamic shared memory.
  Scaled* values;
};

/// Arguments (Kernel, ThreadLaunch). Threads stride over the replications.
template <class Kernel>
const void* thread_entry();

struct TallyLaunch {
  const Scaled* values;
  uint32_t count;
  uint32_t chunk_size;
  Tally* tallies;
};

/// Argument TallyLaunch. One block of kMostBlockThreads threads for each chunk.
const void* tally_entry();

}  // namespace rarenet
