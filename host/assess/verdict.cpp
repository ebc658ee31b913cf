#include "host/assess/verdict.hpp"

#include <fmt/core.h>

#include "host/model/real.hpp"
#include "host/report/format.hpp"

namespace rarenet {
namespace {

// An honest run lands this many standard errors out about once in 16,000.
constexpr double kMostStandardErrors = 4;

/// Whether `a` exceeds `b` by more than their errors explain.
bool clearly_above(Scaled a, double a_error, Scaled b, double b_error) {
  if (!(b < a)) return false;
  const double ratio = (b / a).value();
  return 1 - ratio > kMostStandardErrors * std::hypot(a_error, ratio * b_error) + 1e-9;
}

void compare(const Estimate& estimate, const Bounds& certain,
             const std::optional<SecondOpinion>& second, std::vector<std::string>& doubts) {
  const double error = estimate.relative_error.value_or(0);
  if (clearly_above(certain.low, 0, estimate.mean, error)) {
    doubts.push_back(fmt::format(
        "the estimate is below the certain lower bound {}, so the run has missed likely failures",
        scientific(to_magnitude(certain.low))));
  } else if (clearly_above(estimate.mean, error, certain.high, 0)) {
    doubts.push_back(fmt::format("the estimate is above the certain upper bound {}",
                                 scientific(to_magnitude(certain.high))));
  }
  if (second && (clearly_above(second->mean, second->relative_error, estimate.mean, error) ||
                 clearly_above(estimate.mean, error, second->mean, second->relative_error))) {
    doubts.push_back(
        fmt::format("the estimate disagrees with an independent check by {}, which gives {}",
                    second->method, scientific(to_magnitude(second->mean))));
  }
}

std::string shortfall(const RunSummary& summary, const StopRule& rule) {
  const char* cause = summary.stopped_by == StopReason::kTime        ? "reached the time limit"
                      : summary.stopped_by == StopReason::kInterrupt ? "was interrupted"
                      : summary.stopped_by == StopReason::kFailure   ? "failed"
                                                                     : "used up its replications";
  const std::string target = rule.rel_error
                                 ? "a relative error of " + percent(*rule.rel_error)
                                 : fmt::format("{} replications", rule.replications.value_or(0));
  return fmt::format("the run {} and stopped short of its target, {}", cause, target);
}

}  // namespace

std::vector<std::string> doubts_about(const Tally& tally) {
  if (tally.count == 0) return {"no replication finished; raise --time-limit"};
  if (tally.sum == 0)
    return {fmt::format("no failure was seen in {} replications, so there is only an upper limit",
                        tally.count)};
  if (effective_hits(tally) < kFewestEffectiveHits) {
    return {
        fmt::format("only about {:.0f} replications carry the estimate, too few to judge its error",
                    effective_hits(tally))};
  }
  if (tally.count < kFewestReplications)
    return {fmt::format("fewer than {} replications may not have met the rare outcomes",
                        kFewestReplications)};
  if (!has_stable_variance(tally))
    return {"the variance is unstable: a few replications make up most of it"};
  return {};
}

void judge(const Experiment& experiment, const Bounds& certain,
           const std::optional<SecondOpinion>& second, RunSummary& summary) {
  summary.trusted = true;
  if (experiment.is_exact()) return;
  std::vector<std::string> doubts = doubts_about(experiment.tally());
  if (experiment.tally().sum > 0) compare(experiment.estimate(), certain, second, doubts);
  if (summary.stopped_by == StopReason::kFailure)
    doubts.push_back("the run ended with an error: " + summary.failure);
  summary.trusted = doubts.empty();
  summary.warnings.insert(summary.warnings.end(), doubts.begin(), doubts.end());

  const StopRule rule = stop_rule(experiment.context().options);
  const bool on_target = rule.rel_error
                             ? summary.relative_error && *summary.relative_error <= *rule.rel_error
                             : summary.replications == rule.replications;
  if (!on_target) summary.warnings.push_back(shortfall(summary, rule));
}

}  // namespace rarenet
