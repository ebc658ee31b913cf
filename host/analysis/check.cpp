#include "host/analysis/check.hpp"

#include "host/methods/cuts/plan.hpp"
#include "host/methods/exact/solve.hpp"
#include "host/methods/sweep/plan.hpp"

namespace rarenet {
namespace {

constexpr SweepBudget kCheckSweep{1e6};
constexpr double kCheckWork = 1e9;

std::optional<SecondOpinion> second_opinion(Survey& survey, const Context& context) {
  CutTuner cuts(survey, context);
  cuts.improve(kCheckWork / 4);
  Candidate best = cuts.candidate();
  if (best.work > 10 * kCheckWork) {
    Candidate sweep = tune_sweep(survey, context);
    if (sweep.work < best.work) best = std::move(sweep);
  }
  const Plan plan = best.make_plan(context);
  const uint64_t most = std::max(plan.fewest_replications,
                                 static_cast<uint64_t>(kCheckWork / plan.work_per_replication));
  const Run run = run_plan(plan, {0.003, most}, context.cancellation);
  context.cancellation.check();
  const Estimate estimate = summarize(run.state.tally, plan);
  if (!doubts_about(run.state.tally, plan).empty() || estimate.relative_error > 0.2)
    return std::nullopt;
  return SecondOpinion{plan.method, estimate.mean, *estimate.relative_error};
}

}  // namespace

Check check_independently(const Model& model, const Context& context) {
  if (!context.options.cross_check) return {bounds_in_time(model, context.cancellation)};
  Check check;
  try {
    const auto rest = std::make_shared<const Reduction>(
        solve_what_is_cheap(model, kCheckSweep, context.cancellation));
    if (rest->model.certain) return {Bounds{{}, {}}.within(to_scaled(rest->offset), {})};
    Survey survey(rest, context.cancellation);
    check.bounds = survey.bounds();
    if (check.bounds.relative_half_gap() > 0.003) check.second = second_opinion(survey, context);
  } catch (const Cancelled&) {
    check.ran_out_of_time = true;
  }
  return check;
}

}  // namespace rarenet
