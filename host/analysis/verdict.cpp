#include "host/analysis/verdict.hpp"

#include <fmt/core.h>

#include "host/base/notation.hpp"
#include "host/base/real.hpp"

namespace rarenet {
namespace {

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
  if (second && !second->agrees_with(estimate.mean, error)) {
    doubts.push_back(
        fmt::format("the estimate, {}, disagrees with an independent check by {}, which gives {}",
                    scientific(to_magnitude(estimate.mean)), second->method,
                    scientific(to_magnitude(second->mean))));
  }
}

/// Whether the bounds alone hold the truth to about the estimate's interval.
bool are_close(const Bounds& certain, const Estimate& estimate) {
  return certain.relative_half_gap() <= estimate.relative_error.value_or(0);
}

void question_plan(const Plan& plan, const Estimate& estimate, uint64_t replications,
                   std::vector<std::string>& doubts) {
  if (plan.search_was_cut_short) {
    doubts.emplace_back(
        "the search for likely cuts was cut short, so the likeliest may be missing; only the "
        "bounds are certain");
  } else if (estimate.mean * (estimate.relative_error.value_or(0) / 4) < plan.overlooked_cut) {
    doubts.push_back(fmt::format(
        "the search for likely cuts was cut short at a probability of {}, and splitting can miss "
        "such a cut",
        scientific(to_magnitude(plan.overlooked_cut), 1)));
  }
  if (plan.pilot_was_erratic) {
    doubts.emplace_back(
        "the pilot's replications differed too widely for their variance to be known; use --method "
        "auto");
  }
  // With a floor this high, most of the failures may be unseen.
  if (estimate.mean * (0.05 * static_cast<double>(replications)) <
      plan.factor * plan.unseen_value) {
    doubts.emplace_back(
        "too many cuts are unlisted for this many replications to have met them; use --method auto "
        "or raise --time-limit");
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

void judge(const Experiment& experiment, const Check& check, RunSummary& summary) {
  summary.trusted = true;
  if (experiment.is_exact() || experiment.plan().rests_on_bounds) return;
  std::vector<std::string> doubts = doubts_about(experiment.tally(), experiment.plan());
  if (experiment.tally().sum > 0) {
    compare(experiment.estimate(), check.bounds, check.second, doubts);
    if (!are_close(check.bounds, experiment.estimate())) {
      question_plan(experiment.plan(), experiment.estimate(), experiment.tally().count, doubts);
      // On connectivity, the methods that start from a search have their own safeguards.
      if (check.ran_out_of_time && (!experiment.plan().reduction || check.needs_second)) {
        doubts.emplace_back("there was no time for the cross-check; raise --time-limit");
      } else if (check.needs_second && !check.second) {
        doubts.emplace_back(
            "no unrelated method has confirmed the estimate, which a demand or one-way links need, "
            "since a huge family of unlikely failures may go unseen; " +
            std::string(experiment.context().options.cross_check ? "raise --time-limit"
                                                                 : "turn the cross-check on"));
      }
    }
  }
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
