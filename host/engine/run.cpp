#include "host/engine/run.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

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
      effective_hits(tally) >= kFewestEffectiveHits && knows_its_tail(tally, plan) &&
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

/// How many chunks each rank takes of a batch. Every rank works them out from the same figures.
class BatchShares {
 public:
  BatchShares(const Sampler& sampler, Cluster* cluster)
      : sampler_(sampler),
        cluster_(cluster),
        chunks_(gather(cluster, std::vector{sampler.concurrency()})) {}

  /// No more than `chunks` in all, as nearly as rounding allows.
  void limit_to(uint64_t chunks) {
    const uint64_t all = before(chunks_.size());
    if (all <= chunks) return;
    for (uint64_t& own : chunks_) own = divide_up(own * chunks, all);
  }

  uint64_t of(size_t rank) const { return chunks_[rank]; }
  uint64_t most() const { return std::ranges::max(chunks_); }
  uint64_t before(size_t rank) const {
    return std::reduce(chunks_.begin(), chunks_.begin() + static_cast<ptrdiff_t>(rank));
  }

  /// Gives each rank what it can do in the time of a batch, in whole waves, and all ranks together
  /// little more than are `wanted`.
  void adjust(double own_seconds, double wanted) {
    const auto own = static_cast<double>(of(rank_of(cluster_)));
    const auto fewest = static_cast<double>(sampler_.concurrency());
    const std::vector<double> by_time =
        gather(cluster_, std::vector{std::min(own * std::min(4.0, kBatchSeconds / own_seconds),
                                              kMostChunksPerBatch)});
    const double part = std::min(1.0, wanted / std::reduce(by_time.begin(), by_time.end()));
    const double next =
        fewest * std::ceil(std::max(1.0, part * by_time[rank_of(cluster_)]) / fewest);
    chunks_ = gather(cluster_, std::vector{static_cast<uint64_t>(next)});
  }

 private:
  const Sampler& sampler_;
  Cluster* cluster_;
  std::vector<uint64_t> chunks_;
};

struct Batch {
  std::vector<Tally> chunks;
  RankStatus status;
  double own_seconds = 0;
};

/// Gives each rank its share of the range, and returns the leading chunks that were finished.
Batch run_batch(Sampler& sampler, ReplicationRange range, const BatchShares& shares,
                Cancellation& cancellation, Cluster* cluster, std::string& failure) {
  const int rank = rank_of(cluster);
  const Stopwatch clock;
  Batch batch;
  try {
    batch.chunks = sampler.run(range.slice(shares.before(rank) * sampler.chunk_size(),
                                           shares.of(rank) * sampler.chunk_size()));
  } catch (const std::exception& error) {
    failure = error.what();
  }
  if (std::ranges::any_of(batch.chunks, [](const Tally& chunk) { return std::isnan(chunk.sum); })) {
    failure = "a replication did not end in a number; try another method";
    batch.chunks.clear();
  }
  batch.own_seconds = clock.seconds();
  batch.chunks.resize(shares.most());
  batch.status = agree(cluster, {batch.own_seconds, cancellation.requested(),
                                 cancellation.interrupted(), !failure.empty()});
  const std::vector<Tally> padded = gather(cluster, std::exchange(batch.chunks, {}));
  for (int each = 0; each < rank_count(cluster); ++each)
    std::copy_n(&padded[each * shares.most()], shares.of(each), std::back_inserter(batch.chunks));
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
  BatchShares shares(*plan.sampler, cluster);
  RunState whole_chunks = start;
  std::optional<StopReason> stop = goal_reached(tally, plan, rule);
  while (!stop) {
    const ReplicationRange rest{tally.count,
                                rule.replications.value_or(kMostReplications) - tally.count};
    shares.limit_to(divide_up(rest.count, chunk_size));
    const Batch batch = run_batch(*plan.sampler, rest, shares, cancellation, cluster, run.failure);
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
    shares.adjust(batch.own_seconds,
                  replications_wanted(tally, plan, rule) / static_cast<double>(chunk_size));
  }
  run.stopped_by = *stop;
  return run;
}

}  // namespace rarenet
