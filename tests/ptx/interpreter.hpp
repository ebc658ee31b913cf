// A stand-in for the CUDA runtime that interprets the PTX in nvcc's objects, for machines with no
// GPU. It checks logic, addressing and synchronisation within a block. It says nothing of the code
// that ptxas makes, of weak memory ordering, of races between blocks, or of speed.
#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>

namespace ptx {

/// Each field starts from the environment variable named beside it.
struct Settings {
  int devices = 1;                    ///< RARENET_PTX_DEVICES
  size_t memory = size_t{256} << 20;  ///< RARENET_PTX_MEMORY: bytes on each device.
  /// RARENET_PTX_SHARED: bytes for a multiprocessor. A block must opt in to more than 48 KB of it.
  size_t shared_memory = 64 << 10;
  /// RARENET_PTX_ORDER. 0 runs together all lanes of a warp that are at its lowest instruction.
  /// Any other value seeds a schedule that runs single threads, in random order and slices.
  uint64_t order = 0;
  size_t largest_allocation = ~size_t{0};  ///< RARENET_PTX_LARGEST: cudaMalloc refuses more.
  int64_t failing_launch = -1;  ///< RARENET_PTX_FAIL: how many launches succeed before one fails.
  /// RARENET_PTX_THREADS: resident on a multiprocessor. Few, so that tests need several waves.
  int resident_threads = 128;
  bool has_watchdog = false;    ///< RARENET_PTX_WATCHDOG: the devices say that they have one.
  uint64_t broken_devices = 0;  ///< RARENET_PTX_BROKEN: a bit for each that can run no kernel.
  int malloc_error = 0;  ///< RARENET_PTX_MALLOC: a cudaError_t that every cudaMalloc returns.
};

Settings& settings();

/// With RARENET_PTX_COUNT set, these go to standard error at exit.
struct Counts {
  uint64_t launches = 0;
  uint64_t launches_with_shared = 0;  ///< With dynamic shared memory.
  uint64_t devices_used = 0;          ///< A bit for each.
  size_t most_shared_bytes = 0;
  uint64_t warp_instructions = 0;
  uint64_t lane_instructions = 0;
  uint64_t double_instructions = 0;  ///< Of those, the ones that compute in double precision.

  double active_share() const {
    return static_cast<double>(lane_instructions) / (32.0 * static_cast<double>(warp_instructions));
  }
};

/// By mangled kernel name.
std::map<std::string, Counts>& counts();

/// The sum over the kernels whose names contain `part`.
Counts counts_of(const std::string& part);

/// Clears the counts and any error, and restores the settings.
void reset();

/// An overrun, a race, a bad mask, a deadlock or an unknown instruction. It reaches the program as
/// cudaErrorLaunchFailure, whose error string is this message.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ptx
