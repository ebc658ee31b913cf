#include "host/methods/automatic.hpp"

#include <fmt/core.h>

#include "host/engine/doubts.hpp"
#include "host/methods/cuts/plan.hpp"
#include "host/methods/exact/plan.hpp"
#include "host/methods/reference/reference.hpp"
#include "host/methods/splitting/pilot.hpp"
#include "host/methods/sweep/plan.hpp"
#include "host/methods/tilts/plan.hpp"

namespace rarenet {
namespace {

// Of sampling, in nanoseconds of one core: what is not worth improving on, and what is worth a
// long sweep or a splitting pilot.
constexpr double kSmallWork = 1e9;
constexpr double kLargeWork = 1e10;

/// Shares need a sample, and a given count of replications is always run.
bool bounds_suffice(const Bounds& bounds, const Options& options) {
  return !options.replications && !options.importance &&
         bounds.relative_half_gap() <= *stop_rule(options).rel_error;
}

constexpr const char* kOnlySplitting = "the failures are too varied for anything but splitting";

std::optional<Plan> solved_patiently(const Model& model, const Context& context,
                                     const AutoBudgets& budgets) {
  const auto solved = solve_within(model, budgets.patient_sweep, context);
  if (!solved->model.certain) return std::nullopt;
  return exactly(solved, "a long sweep is cheaper than sampling failures this varied");
}

struct Selection {
  Candidate candidate;
  std::string reason;

  void consider(Candidate other, std::string why) {
    if (other.work < candidate.work) *this = {std::move(other), std::move(why)};
  }
};

Selection choose_fast_sampler(Survey& survey, const Context& context) {
  CutTuner cuts = trying("cuts", [&] { return CutTuner(survey, context); });
  Candidate sweep;
  if (cuts.candidate().work > kSmallWork)
    sweep = trying("sweep", [&] { return tune_sweep(survey, context); });
  trying("cuts", [&] {
    cuts.improve(sweep.work / 8, sweep.pilot.sum > 0 ? sweep.pilot.mean() : Scaled{});
  });
  Selection choice{cuts.candidate(),
                   fmt::format("a search listed {} likely ways to fail", survey.events()->size())};
  choice.consider(std::move(sweep), "very many cuts share the failures");
  return choice;
}

Plan plan_for_connectivity(const Model& model, Survey& survey, const Context& context,
                           const AutoBudgets& budgets) {
  Selection choice = choose_fast_sampler(survey, context);
  choice.candidate.work *= budgets.handicap;
  if (choice.candidate.work > kLargeWork) {
    if (auto solved = solved_patiently(model, context, budgets)) return std::move(*solved);
  }
  if (choice.candidate.work > 3 * kLargeWork) {
    try {
      choice.consider(trying("cuts-gs", [&] { return tune_cuts_gs(survey, context); }),
                      kOnlySplitting);
    } catch (const LevelsStalled&) {
      choice.reason += ", and splitting stalls";
    }
  }
  Plan plan = choice.candidate.make_plan(context);
  plan.reason = choice.reason;
  return plan;
}

/// Splitting, with a short run of the tilts as its second opinion.
Plan plan_split_flow(const Survey& survey, const TiltCandidate& tilts, const Context& context) {
  Plan plan = trying("cuts-gs", [&] { return tune_cuts_gs(survey, context); }).make_plan(context);
  plan.reason = kOnlySplitting;
  const Plan rival = tilts.make_plan(context.aside(Purpose::kCheck));
  plan.families = rival.families;
  plan.second_opinion = opinion_of(rival, kSmallWork * 4, 0.05, context.cancellation);
  // The tilts' node sets cover for the search.
  plan.search_was_cut_short = false;
  plan.overlooked_cut = {};
  return plan;
}

/// `cuts` is no candidate here: its descents cannot tell what a huge family of long cuts is worth.
Plan plan_for_flow(const Model& model, Survey& survey, const Context& context,
                   const AutoBudgets& budgets) {
  const TiltCandidate tilts = trying("tilts", [&] { return TiltCandidate(survey, context); });
  const TunedMixture& tuned = tilts.tuned();
  const double work = tuned.work_per_replication() * budgets.handicap;
  if (tuned.error_after(kLargeWork / work) > 0.01 && tuned.second_opinion) {
    if (auto solved = solved_patiently(model, context, budgets)) return std::move(*solved);
  }
  // In the default time.
  const double available = 10 * kLargeWork;
  if (tuned.error_after(available / work) >
      std::max(0.01, 2 * std::sqrt(tuned.splitting_work / available))) {
    try {
      return plan_split_flow(survey, tilts, context);
    } catch (const LevelsStalled&) {
      return tilts.make_plan(context);
    }
  }
  Plan plan = tilts.make_plan(context);
  plan.reason = fmt::format("a search listed {} likely cuts, and the draws aim at {} node sets{}",
                            tuned.mixture.events->size(), tuned.mixture.tilts.size() - 1,
                            tuned.mixture.pockets.empty() ? "" : " and at scattered losses");
  return plan;
}

}  // namespace

Plan plan_auto(const Model& model, const Context& context) {
  return plan_auto_within(model, context, {});
}

Plan plan_auto_within(const Model& model, const Context& context, const AutoBudgets& budgets) {
  const auto rest = solve_within(model, budgets.quick_sweep, context);
  if (rest->model.certain)
    return exactly(rest, "after reductions the network is narrow enough to solve");
  Survey survey = trying("cuts", [&] { return survey_of(rest, context.cancellation); });
  const bool lacks_cuts = survey.search().was_cut_short() && !model.is_of_flow();
  const std::string too_wide =
      fmt::format("reductions leave {} links, too wide to solve; {}", rest->model.link_count(),
                  lacks_cuts ? "the search for cuts was cut short; " : "");
  const Bounds bounds = trying("cuts", [&] { return survey.bounds(); });
  if (bounds_suffice(bounds, context.options)) {
    return {.offset = bounds.middle(),
            .bounds = bounds,
            .method = "cuts",
            .reason = too_wide + "the certain bounds meet the target",
            .rests_on_bounds = true,
            .reduction = rest};
  }
  Plan plan =
      (model.is_of_flow() ? plan_for_flow : plan_for_connectivity)(model, survey, context, budgets);
  if (!plan.sampler) return plan;
  plan.reason = too_wide + plan.reason;
  plan.bounds = {std::max(bounds.low, survey.lower_bound()), bounds.high};
  return plan;
}

Plan plan_sampler(const Model& model, const Context& context) {
  Survey survey =
      survey_of(std::make_shared<const Reduction>(Reduction{0, 1, model}), context.cancellation);
  if (model.is_of_flow()) return TiltCandidate(survey, context).make_plan(context);
  return choose_fast_sampler(survey, context).candidate.make_plan(context);
}

Plan plan_reference_auto(const Model& model, const Context& context) {
  Plan plan =
      (model.is_of_flow() ? reference::plan_pmc_anti : reference::plan_turnip_anti)(model, context);
  plan.method = model.is_of_flow() ? "pmc-anti" : "turnip-anti";
  plan.reason = "the reference has no automatic choice";
  return plan;
}

}  // namespace rarenet
