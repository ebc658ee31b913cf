#include "host/assess/check.hpp"

#include "host/exact/solve.hpp"
#include "host/methods/cuts.hpp"

namespace rarenet {
namespace {

constexpr SweepBudget kCheckSweep{1e6};
constexpr int kMostSurveyedLinks = 50'000;

void run_cuts(const Reduction& rest, const Context& context, Check& check) {
  const std::shared_ptr<const Survey> found = survey(rest.model, context, kSurveyVisits / 3);
  Plan plan = plan_surveyed_cuts(found, context);
  plan.offset = to_scaled(rest.offset);
  plan.factor = to_scaled(rest.factor);
  const Scaled earlier_low = check.bounds.low;
  check.bounds =
      certain_bounds(found->terrain->model, found->at_least).within(plan.offset, plan.factor);
  check.bounds.low = std::max(check.bounds.low, earlier_low);
  const Run run = run_plan(plan, {0.01, 128 * plan.sampler->chunk_size()}, context.cancellation);
  const Estimate estimate = summarize(run.state.tally, plan);
  if (estimate.relative_error && effective_hits(run.state.tally) >= kFewestEffectiveHits) {
    check.second = {"cuts", estimate.mean, *estimate.relative_error};
  }
}

}  // namespace

Check check_independently(const Model& model, const Context& context) {
  Check check;
  try {
    const bool cross_check = context.options.cross_check;
    const Reduction rest =
        cross_check ? solve_what_is_cheap(model, kCheckSweep, context.cancellation) : reduce(model);
    const Bounds of_rest = rest.model.certain ? Bounds{{}, {}} : evident_bounds(rest.model);
    check.bounds = of_rest.within(to_scaled(rest.offset), to_scaled(rest.factor));
    if (cross_check && !rest.model.certain && rest.model.link_count() <= kMostSurveyedLinks)
      run_cuts(rest, context, check);
  } catch (const Cancelled&) {
    return check;
  } catch (const LevelsStalled&) {
    return check;
  }
  return check;
}

}  // namespace rarenet
