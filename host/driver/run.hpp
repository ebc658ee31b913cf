// Runs a plan's replications in batches until a stopping rule holds.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/driver/statistics.hpp"

namespace rarenet {

struct StopRule {
  std::optional<double> rel_error{};
  std::optional<uint64_t> replications{};
};

/// The options' rule and time limit, with the defaults filled in.
StopRule stop_rule(const Options& options);
double time_limit(const Options& options);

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
