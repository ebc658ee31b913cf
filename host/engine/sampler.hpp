// The interface between the driver and every estimator.
#pragma once

#include <algorithm>
#include <bit>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/base/bounds.hpp"
#include "host/engine/context.hpp"
#include "host/engine/second_opinion.hpp"
#include "kernels/core/tally.hpp"

namespace rarenet {

constexpr uint64_t divide_up(uint64_t a, uint64_t b) { return (a + b - 1) / b; }

struct ReplicationRange {
  uint64_t first = 0;
  uint64_t count = 0;

  uint64_t end() const { return first + count; }

  /// Up to `length` replications, starting `offset` into this range.
  ReplicationRange slice(uint64_t offset, uint64_t length) const {
    offset = std::min(offset, count);
    return {first + offset, std::min(length, count - offset)};
  }
};

/// A chunk is the unit of merging and of stopping. Its size depends only on the work in one
/// replication, given in rough nanoseconds, so that digits do not depend on who runs it.
inline uint64_t chunk_size_for(double work) {
  return std::bit_floor(static_cast<uint64_t>(std::clamp(1e6 / work, 1.0, 4096.0)));
}

struct Workload {
  double work;  ///< Of one replication, in rough nanoseconds of one core.
  uint64_t chunk_size = chunk_size_for(work);
};

struct GpuFootprint {
  size_t scratch_bytes = 0;  ///< For each thread.
  bool is_in_shared = false;
  double resident_warps = 0;  ///< On a multiprocessor, with the scratch counted.
};

class Sampler {
 public:
  virtual ~Sampler() = default;

  virtual uint64_t chunk_size() const = 0;
  /// How many chunks it takes to keep the hardware busy.
  virtual uint64_t concurrency() const = 0;
  virtual Device device() const = 0;
  virtual std::string device_name() const = 0;

  /// Where a replication runs, once the run is over.
  virtual Device device_of(uint64_t /*replication*/) const { return device(); }
  /// What the user should know about the hardware, such as a GPU that could not be used.
  virtual std::vector<std::string> notices() const { return {}; }
  virtual GpuFootprint footprint() const { return {}; }

  /// One tally per chunk, in order, for a range that starts on a chunk's boundary.
  /// After a cancellation it returns only the leading chunks that were finished.
  virtual std::vector<Tally> run(ReplicationRange range) = 0;
};

/// Sees a failed state, as a flag for each shock, with its part of a replication's value.
using FailureVisitor = std::function<void(const uint8_t* present, Scaled weight)>;
/// Runs a replication again, on one thread of the CPU, and shows its failed states.
using Replayer = std::function<void(uint64_t number, const FailureVisitor&)>;

struct Reduction;
struct ShortfallFamilies;

/// A method made ready for one model. The answer is offset + factor * (the sampler's mean).
struct Plan {
  /// Null where `offset` is the exact answer, or else the middle of bounds that meet the target.
  std::unique_ptr<Sampler> sampler{};
  Scaled offset{};
  Scaled factor = Scaled::of(1);
  bool weighted = false;  ///< A replication can exceed 1, so a run with no hit proves nothing.
  /// An outcome that n replications have not shown may still add this many means, over n.
  double unseen_outcome = 2;
  std::optional<Bounds> bounds{};  ///< Set by `auto`, whose choice has checked the method already.
  std::string method{};            ///< Set by `auto`.
  std::string reason{};

  Scaled unseen_value{};  ///< Or it may add this value, over n.
  /// Fewer say too little about the variance to stop on it.
  uint64_t fewest_replications = 1000;
  /// The likeliest cut that neither a search has listed nor the sampler can be relied on to meet.
  Scaled overlooked_cut{};
  bool search_was_cut_short = false;
  bool pilot_was_erratic = false;  ///< Its variance may then be far larger than a run shows.
  bool rests_on_bounds = false;
  /// Tells apart samplers of one method whose levels or cuts differ. 0 if nothing was tuned.
  uint64_t identity = 0;
  double work_per_replication = 0;  ///< In rough nanoseconds, where it is known.

  /// The model that the sampler runs on, if it is not the given one.
  std::shared_ptr<const Reduction> reduction{};
  std::function<Replayer()> make_replayer{};  ///< Empty if the sampler has no states to show.
  bool draws_by_device = false;               ///< A GPU draws other random numbers than the CPU.

  /// From an unrelated method, if one took part in making the plan.
  std::optional<SecondOpinion> second_opinion{};
  std::vector<Witness> witnesses{};  ///< Its failed states, the heaviest first.
  std::shared_ptr<const ShortfallFamilies> families{};
};

}  // namespace rarenet
