#include "host/methods/automatic.hpp"

#include <fmt/core.h>

#include "host/driver/run.hpp"
#include "host/exact/solve.hpp"
#include "host/methods/cuts.hpp"
#include "host/methods/pmc.hpp"
#include "host/methods/splitting.hpp"
#include "host/reference/reference.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

// In the sweep's units: about 0.3 s, 5 s and a minute.
constexpr SweepBudget kQuickSweep{6e6};
constexpr SweepBudget kPatientSweep{1e8};
constexpr SweepBudget kLongestSweep{1e9};

/// Below this, most of the variance is splitting's anyway.
constexpr double kLeastCoverage = 0.5;

Plan exactly(const Reduction& solved, std::string reason) {
  return {.offset = to_scaled(solved.offset), .method = "exact", .reason = std::move(reason)};
}

/// Whether a pilot of the turnip agrees with the survey, and promises less work for the same error.
bool turnip_beats_splitting(const Model& model, const Survey& found, const Ladder& ladder,
                            const Context& context) {
  const double work =
      (model.independent ? 40.0 : 80.0) * (model.nodes + count_of(model.links_of.items));
  const Plan pilot = plan_turnip_anti(model, context.aside(Purpose::kTuning));
  const auto replications = static_cast<uint64_t>(std::clamp(3e8 / work, 100.0, 1e5));
  const Tally tally =
      run_plan(pilot, {.replications = replications}, context.cancellation).state.tally;
  context.cancellation.check();
  if (effective_hits(tally) < 100 || tally.mean().ln() < found.curve.log_unreliability() - 0.5)
    return false;
  const double relative_variance = static_cast<double>(tally.count) / effective_hits(tally) - 1;
  return relative_variance * work < count_of(ladder.levels) * ladder.work_per_root();
}

Plan choose_sampler(const Model& model, const std::shared_ptr<const Survey>& found,
                    const Context& context) {
  const auto labelled = [](Plan plan, const char* method, std::string reason) {
    plan.method = method;
    plan.reason = std::move(reason);
    return plan;
  };
  if (found->coverage >= kLeastCoverage && context.device != Device::kCuda) {
    return labelled(plan_surveyed_cuts(found, context), "cuts",
                    fmt::format("{} learned cuts cover most failures", found->events.size()));
  }
  if (turnip_beats_splitting(model, *found, *ladder_of(*found, context), context)) {
    return labelled(plan_turnip_anti(model, context), "turnip-anti",
                    "in pilot runs the turnip did better than splitting");
  }
  return labelled(
      plan_splitting(find_ladder(found->terrain, Timing::kAntiShocks, Move::kGibbs, context),
                     context),
      "gs-anti",
      context.device == Device::kCuda ? "splitting has a GPU kernel"
                                      : "no small set of cuts covers the failures");
}

}  // namespace

Plan plan_exact(const Model& model, const Context& context) {
  const Reduction solved = solve_what_is_cheap(model, kLongestSweep, context.cancellation);
  if (solved.model.certain) return exactly(solved, "");
  throw InputError(
      fmt::format("--method exact: after reductions a part with {} nodes and {} links is too wide "
                  "to sweep in a minute and 2 GB; "
                  "use --method auto, which samples it",
                  solved.model.nodes, solved.model.link_count()));
}

Plan plan_auto(const Model& model, const Context& context) {
  const auto solve = [&](SweepBudget budget) {
    return trying("exact",
                  [&] { return solve_what_is_cheap(model, budget, context.cancellation); });
  };
  const Reduction rest = solve(kQuickSweep);
  if (rest.model.certain)
    return exactly(rest, "after reductions the network is narrow enough to solve");
  const std::shared_ptr<const Survey> found =
      trying("cuts", [&] { return survey(rest.model, context, kSurveyVisits); });
  if (found->coverage < kLeastCoverage) {
    const Reduction solved = solve(kPatientSweep);
    if (solved.model.certain)
      return exactly(solved, "a long sweep is cheaper than sampling failures this varied");
  }
  Plan plan = trying("gs-anti", [&] { return choose_sampler(rest.model, found, context); });
  plan.reason = fmt::format("reductions leave {} links, too wide to solve; {}",
                            rest.model.link_count(), plan.reason);
  plan.offset = to_scaled(rest.offset);
  plan.factor = to_scaled(rest.factor);
  plan.bounds =
      certain_bounds(found->terrain->model, found->at_least).within(plan.offset, plan.factor);
  return plan;
}

Plan plan_reference_auto(const Model& model, const Context& context) {
  Plan plan = reference::plan_turnip_anti(model, context);
  plan.method = "turnip-anti";
  plan.reason = "the reference has no automatic choice";
  return plan;
}

}  // namespace rarenet
