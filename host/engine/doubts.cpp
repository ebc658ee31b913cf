#include "host/engine/doubts.hpp"

#include <fmt/core.h>

#include "host/base/notation.hpp"
#include "host/base/real.hpp"

namespace rarenet {

std::vector<std::string> doubts_about(const Tally& tally, const Plan& plan) {
  if (tally.count == 0) return {"no replication finished; raise --time-limit"};
  if (tally.sum == 0)
    return {fmt::format("no failure was seen in {} replications, so there is only an upper limit",
                        tally.count)};
  if (effective_hits(tally) < kFewestEffectiveHits) {
    return {
        fmt::format("only about {:.0f} replications carry the estimate, too few to judge its error",
                    effective_hits(tally))};
  }
  if (tally.count < plan.fewest_replications)
    return {fmt::format("fewer than {} replications may not have met the rare outcomes",
                        plan.fewest_replications)};
  if (!knows_its_tail(tally, plan))
    return {"the variance is unstable: a few replications make up most of it"};
  if (const Scaled unmet = unmet_mass(plan.witnesses, static_cast<double>(tally.count));
      tally.mean() * 0.1 < unmet) {
    return {
        fmt::format("splitting met failures with a probability of about {} that this run has not, "
                    "so the estimate is low; raise --time-limit",
                    scientific(to_magnitude(plan.factor * unmet), 1))};
  }
  return {};
}

std::optional<SecondOpinion> opinion_of(const Plan& plan, double work, double rel_error,
                                        Cancellation& cancellation) {
  const uint64_t most =
      std::max(plan.fewest_replications, static_cast<uint64_t>(work / plan.work_per_replication));
  const Run run = run_plan(plan, {rel_error, most}, cancellation);
  cancellation.check();
  const Estimate estimate = summarize(run.state.tally, plan);
  if (!doubts_about(run.state.tally, plan).empty() || estimate.relative_error > 0.2)
    return std::nullopt;
  return SecondOpinion{plan.method, estimate.mean, *estimate.relative_error};
}

}  // namespace rarenet
