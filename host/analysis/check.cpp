#include "host/analysis/check.hpp"

#include "host/methods/cuts/plan.hpp"
#include "host/methods/exact/solve.hpp"
#include "host/methods/sweep/plan.hpp"
#include "host/methods/tilts/plan.hpp"

namespace rarenet {
namespace {

constexpr SweepBudget kCheckSweep{1e6};
constexpr double kCheckWork = 1e9;
constexpr double kCheckError = 0.003;

std::optional<SecondOpinion> second_opinion(Survey& survey, const Context& context) {
  CutTuner cuts(survey, context);
  cuts.improve(kCheckWork / 4);
  Candidate best = cuts.candidate();
  if (best.work > 10 * kCheckWork) {
    Candidate sweep = tune_sweep(survey, context);
    if (sweep.work < best.work) best = std::move(sweep);
  }
  return opinion_of(best.make_plan(context), kCheckWork, kCheckError, context.cancellation);
}

/// The tilts give the precision, and count only if splitting, which uses no list, bears them out.
std::optional<SecondOpinion> second_opinion_of_flow(Survey& survey, const Context& context) {
  const Plan plan = TiltCandidate(survey, context).make_plan(context);
  const std::optional<SecondOpinion> tilts =
      opinion_of(plan, kCheckWork, kCheckError, context.cancellation);
  const bool is_borne_out = tilts && plan.second_opinion &&
                            plan.second_opinion->agrees_with(tilts->mean, tilts->relative_error);
  return is_borne_out ? tilts : std::nullopt;
}

}  // namespace

Check check_independently(const Model& model, const Context& context) {
  if (!context.options.cross_check) return {bounds_in_time(model, context.cancellation)};
  Check check;
  try {
    const auto rest = std::make_shared<const Reduction>(
        solve_what_is_cheap(model, kCheckSweep, context.cancellation));
    if (rest->model.certain) return {Bounds{{}, {}}.within(to_scaled(rest->offset), {})};
    Survey survey = survey_of(rest, context.cancellation);
    check.bounds = survey.bounds();
    if (check.bounds.relative_half_gap() > kCheckError)
      check.second =
          (model.is_of_flow() ? second_opinion_of_flow : second_opinion)(survey, context);
  } catch (const Cancelled&) {
    check.ran_out_of_time = true;
  }
  return check;
}

}  // namespace rarenet
