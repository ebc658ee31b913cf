#include "host/engine/run.hpp"

#include <algorithm>
#include <cmath>

#include "host/engine/ranks.hpp"

namespace rarenet {
namespace {

// Short enough for a progress line and a display's watchdog, long enough to hide start-up costs.
constexpr double kBatchSeconds = 0.2;
constexpr double kMostChunksPerBatch = 1 << 16;
constexpr uint64_t kMostReplications = uint64_t{1} << 62;

std::optional<StopReason> goal_reached(const Tally& tally, const Plan& plan, const StopRule& rule) {
  if (tally.count >= rule.replications.value_or(kMostReplications))
    return StopReason::kReplications;
  if (rule.rel_error && tally.count >= plan.fewest_replications &&
      effective_hits(tally) >= kFewestEffectiveHits && has_stable_variance(tally) &&
      summarize(tally, plan).relative_error <= rule.rel_error &&
      (rule.vector == nullptr || rule.vector->is_settled(tally))) {
    return StopReason::kError;
  }
  return std::nullopt;
}

/// How many more replications the error target seems to need.
double replications_wanted(const Tally& tally, const Plan& plan, const StopRule& rule) {
  if (!rule.rel_error) return std::numeric_limits<double>::infinity();
  const auto n = static_cast<double>(tally.count);
  return std::max((replications_needed(tally, plan, *rule.rel_error) - n) * 1.02,
                  n / (rule.vector == nullptr ? 50 : 8));
}

struct Batch {
  std::vector<Tally> chunks;
  RankStatus status;
};

/// Gives each rank `share` chunks of the range, and returns the leading chunks that were finished.
Batch run_batch(Sampler& sampler, ReplicationRange range, uint64_t share,
                Cancellation& cancellation, Cluster* cluster, std::string& failure) {
  const uint64_t length = share * sampler.chunk_size();
  const Stopwatch clock;
  Batch batch;
  try {
    batch.chunks = sampler.run(range.slice(length * rank_of(cluster), length));
  } catch (const std::exception& error) {
    failure = error.what();
  }
  if (std::ranges::any_of(batch.chunks, [](const Tally& chunk) { return std::isnan(chunk.sum); })) {
    failure = "a replication did not end in a number; try another method";
    batch.chunks.clear();
  }
  batch.chunks.resize(share);
  batch.status = agree(cluster, {clock.seconds(), cancellation.requested(),
                                 cancellation.interrupted(), !failure.empty()});
  batch.chunks = gather(cluster, batch.chunks);
  const auto gap = std::ranges::find(batch.chunks, uint64_t{0}, &Tally::count);
  batch.chunks.erase(gap, batch.chunks.end());
  return batch;
}

}  // namespace

StopRule stop_rule(const Options& options) {
  if (options.replications) return {options.rel_error, options.replications};
  return {options.rel_error.value_or(0.01)};
}

double time_limit(const Options& options) {
  return options.time_limit.value_or(options.replications ? std::numeric_limits<double>::infinity()
                                                          : 60);
}

Run run_plan(const Plan& plan, const StopRule& rule, Cancellation& cancellation, Cluster* cluster,
             const RunState& start, const BatchObserver& after_batch) {
  Run run{start};
  if (plan.rests_on_bounds) run.stopped_by = StopReason::kError;
  if (!plan.sampler) return run;
  Tally& tally = run.state.tally;
  const uint64_t chunk_size = plan.sampler->chunk_size();
  const auto ranks = static_cast<uint64_t>(rank_count(cluster));
  const auto fewest = static_cast<double>(
      std::ranges::max(gather(cluster, std::vector{plan.sampler->concurrency()})));
  double chunks_per_rank = fewest;
  RunState whole_chunks = start;
  std::optional<StopReason> stop = goal_reached(tally, plan, rule);
  while (!stop) {
    const ReplicationRange rest{tally.count,
                                rule.replications.value_or(kMostReplications) - tally.count};
    const uint64_t share =
        std::min(static_cast<uint64_t>(chunks_per_rank), divide_up(rest.count, chunk_size * ranks));
    const Batch batch = run_batch(*plan.sampler, rest, share, cancellation, cluster, run.failure);
    run.state.seconds += batch.status.seconds;
    for (const Tally& chunk : batch.chunks) {
      if (rule.vector != nullptr) rule.vector->merge_chunk(tally.count);
      tally.merge(chunk);
      if (chunk.count == chunk_size) whole_chunks = run.state;
      if (run.history.empty() || tally.count > run.history.back().count / 4 * 5)
        run.history.push_back(tally);
      stop = goal_reached(tally, plan, rule);
      if (stop) break;
    }
    if (after_batch) after_batch(whole_chunks);
    if (batch.status.failed) {
      if (run.failure.empty()) run.failure = "another rank failed";
      stop = StopReason::kFailure;
    } else if (!stop && batch.status.cancelled) {
      stop = batch.status.interrupted ? StopReason::kInterrupt : StopReason::kTime;
    }
    const double by_time =
        static_cast<double>(share) * std::min(4.0, kBatchSeconds / batch.status.seconds);
    const double by_need =
        replications_wanted(tally, plan, rule) / static_cast<double>(chunk_size * ranks);
    chunks_per_rank =
        fewest *
        std::ceil(std::max(1.0, std::min({by_time, by_need, kMostChunksPerBatch})) / fewest);
  }
  run.stopped_by = *stop;
  return run;
}

}  // namespace rarenet
