// How samplers are compared: by a pilot's variance and a count of work, never by the clock.
#pragma once

#include <functional>
#include <limits>

#include "host/engine/run.hpp"

namespace rarenet {

/// A sampler that has been tuned, and is yet to be put on a device.
struct Candidate {
  std::function<Plan(const Context&)> make_plan{};
  /// To reach the default error, in rough nanoseconds of one core. The user's own target takes no
  /// part, so that a checkpoint can be continued to a tighter one.
  double work = std::numeric_limits<double>::infinity();
  double least_work = 0;          ///< Of the fewest replications that a run may have.
  bool is_held_by_floor = false;  ///< Rather than by its variance.
  Tally pilot{};
};

/// Runs a pilot of about `pilot_work`, within limits on its replications, and fills in the rest.
inline Candidate forecast(std::function<Plan(const Context&)> make_plan, const Context& context,
                          double pilot_work, double fewest, double most) {
  const Plan plan = make_plan(context.aside(Purpose::kTuning));
  const auto replications =
      static_cast<uint64_t>(std::clamp(pilot_work / plan.work_per_replication, fewest, most));
  const Tally tally =
      run_plan(plan, {.replications = replications}, context.cancellation).state.tally;
  context.cancellation.check();
  const double needed = replications_needed(tally, plan, 0.01);
  return {std::move(make_plan), needed * plan.work_per_replication,
          static_cast<double>(plan.fewest_replications) * plan.work_per_replication,
          needed > 2e4 * summarize(tally, plan).relative_variance.value_or(0), tally};
}

}  // namespace rarenet
