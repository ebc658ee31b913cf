// Runs a plan's replications in batches until a stopping rule holds.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/engine/statistics.hpp"

namespace rarenet {

/// Further results of the same replications, such as each component's share. The sampler's workers
/// leave each chunk's part with it, and the loop says which to take in, in order.
class VectorTally {
 public:
  virtual ~VectorTally() = default;
  virtual void merge_chunk(uint64_t first_replication) = 0;
  virtual bool is_settled(const Tally& tally) const = 0;
};

struct StopRule {
  std::optional<double> rel_error{};
  std::optional<uint64_t> replications{};
  VectorTally* vector = nullptr;  ///< If set, the run stops on its error only once this is settled.
};

/// The options' rule, with the defaults filled in.
StopRule stop_rule(const Options& options);

struct RunState {
  Tally tally{};       ///< Of whole chunks, from replication 0.
  double seconds = 0;  ///< Spent on them.
};

struct Run {
  RunState state{};
  StopReason stopped_by = StopReason::kExact;
  std::string failure{};
  std::vector<Tally> history{};  ///< The tally at geometrically spaced counts.
};

/// Called after each batch with the whole chunks merged so far.
using BatchObserver = std::function<void(const RunState&)>;

/// Chunks merge in index order and the rule is tried after each, so batch sizes, threads and ranks
/// change no digit. `cluster` may be null.
Run run_plan(const Plan& plan, const StopRule& rule, Cancellation& cancellation,
             Cluster* cluster = nullptr, const RunState& start = {},
             const BatchObserver& after_batch = {});

}  // namespace rarenet
