#include "host/methods/cuts/plan.hpp"

#include "host/base/fingerprint.hpp"
#include "host/engine/thread_sampler.hpp"
#include "host/methods/cuts/cut_sampler.hpp"
#include "host/methods/cuts/worth.hpp"
#include "host/methods/splitting/pilot.hpp"
#include "host/methods/splitting/plan.hpp"

namespace rarenet {
namespace {

/// A run that should meet ten unlisted cuts meets none about once in 20,000, which is as rare as
/// being four standard errors out. So an error is never below a quarter of ten.
constexpr double kUnseenCuts = 2.5;

}  // namespace

CutTuner::CutTuner(Survey& survey, const Context& context)
    : survey_(survey),
      context_(context),
      inflation_(
          choose_inflation(survey.model(), survey.events()->clauses_of_likeliest(), context)),
      cut_worth_(measure_cut_worth(survey.model(), survey.search().events(), inflation_, context)),
      candidate_(tried()) {}

std::function<Plan(const Context&)> CutTuner::planner(double unseen_worth) const {
  const Scaled unlisted = survey_.search().unlisted();
  const Scaled unseen_value =
      unlisted.is_zero() ? unlisted
                         : Scaled::from_log(unlisted.ln() * (1 - inflation_.power)) * unseen_worth;
  const double work = inflation_.work + 15 * survey_.events()->looks_per_draw();
  return [basis = survey_.basis(), events = survey_.events(), inflation = inflation_, unseen_value,
          work](const Context& context) {
    Plan plan = basis.begin_plan("cuts");
    with_criterion(plan.reduction->model, [&]<class Criterion>(Criterion) {
      const auto bind = [rest = plan.reduction, events, inflation](Memory& memory) {
        return CutKernel<typename Criterion::Rescue>{
            bind_cuts(memory, rest->model, *events, inflation),
            Criterion::bind_for_searches(memory, rest->model)};
      };
      plan.sampler = make_thread_sampler(context, {work}, bind);
      plan.make_replayer = replayer_of(context, bind);
    });
    plan.unseen_value = unseen_value;
    plan.identity = Fingerprint().add(plan.identity).add_real(inflation.power).value();
    plan.work_per_replication = work;
    return plan;
  };
}

Candidate CutTuner::tried() const {
  // A checkpoint of 0.2.0 needs that release's list of cuts, whose length followed from these
  // guesses. They take no part in the error.
  const bool is_long = survey_.events()->clauses_of_likeliest() > kShortCut;
  const double guess = survey_.model().is_of_flow() || is_long ? 16 : 4;
  Candidate candidate =
      forecast(planner(context_.tuning.searches_as_0_2_0 ? guess : kUnseenCuts * cut_worth_),
               context_, 3e7, 16, 4000);
  candidate.make_plan = planner(kUnseenCuts * cut_worth_);
  return candidate;
}

void CutTuner::improve(double rival_work, Scaled rough_value) {
  if (inflation_.descents == 0 || to_scaled(survey_.events()->total()) < rough_value * 0.01) return;
  int listed_before = 0;
  const auto is_worthwhile = [&] {
    // A search that lists nothing new can only lower the floor.
    const bool is_barren =
        std::exchange(listed_before, survey_.events()->size()) == survey_.events()->size();
    // And one that has yet to list half of the failures is unlikely to get through the rest.
    // A flow has no sampler that would do better, so its search goes on.
    const bool is_far = !survey_.model().is_of_flow() &&
                        to_scaled(2 * survey_.events()->total()) < candidate_.pilot.mean();
    const double margin = (is_barren || is_far) && !candidate_.is_held_by_floor ? 16 : 2;
    const double searching = kNanosecondsPerSearchStep * survey_.search().work();
    return std::min(candidate_.work - candidate_.least_work, rival_work) >
           std::max(margin * searching, 2e8);
  };
  if (!is_worthwhile()) return;
  double tried_at = 0;
  const auto try_again = [&] {
    tried_at = survey_.search().work();
    candidate_ = tried();
    return is_worthwhile();
  };
  survey_.deepen_while(try_again);
  if (tried_at < survey_.search().work()) try_again();
}

Candidate tune_cuts_gs(const Survey& survey, const Context& context) {
  const Model& model = survey.model();
  const auto terrain = std::make_shared<const Terrain>(model, context);
  const FailureCurve curve =
      run_pilot(*terrain, Timing::kAntiShocks, pilot_population(model, 1.2e6, 64, 1000),
                context.aside(Purpose::kLevels));
  const int split_factor = context.options.split_factor;
  const auto ladder = std::make_shared<const Ladder>(
      terrain, Timing::kAntiShocks, curve.level_depths(split_factor), Move::kGibbs, split_factor);
  const auto make_plan = [basis = survey.basis(), events = survey.events(), ladder,
                          unlisted = survey.search().unlisted()](const Context& where) {
    Plan plan = basis.begin_plan("cuts-gs");
    plan.work_per_replication = ladder->work_per_root();
    with_criterion(plan.reduction->model, [&]<class Criterion>(Criterion) {
      using CutSampler = SplittingCutSampler<Criterion>;
      plan.sampler = make_splitting_sampler(where, ladder, events, [events, ladder, where] {
        return worker_of<CutSampler>(*events, *ladder, where);
      });
      plan.make_replayer = [events, ladder, where]() -> Replayer {
        return [events, ladder, sampler = std::make_shared<CutSampler>(*events, *ladder, where)](
                   uint64_t number, const FailureVisitor& visit) {
          sampler->replicate(number, visit);
        };
      };
    });
    plan.draws_by_device = true;
    plan.unseen_outcome = ladder->mean_surviving_root();
    plan.overlooked_cut = plan.factor * unlisted;
    plan.identity = Fingerprint().add(plan.identity).add(identity_of(*ladder)).value();
    return plan;
  };
  // A short pilot would see no surviving root, so the variance is that of plain splitting, for the
  // part of the failures that the events leave.
  const double listed =
      std::exp(to_scaled(survey.events()->total()).ln() - curve.log_unreliability());
  const double left = std::clamp(1 - listed, 0.1, 1.0);
  return {make_plan, left * 2 * ladder->mean_surviving_root() / 1e-4 * ladder->work_per_root()};
}

Plan plan_cuts(const Model& model, const Context& context) {
  Survey survey(as_given(model), context.cancellation);
  CutTuner tuner(survey, context);
  tuner.improve();
  return tuner.candidate().make_plan(context);
}

Plan plan_cuts_gs(const Model& model, const Context& context) {
  Survey survey(as_given(model), context.cancellation);
  survey.deepen_while([&] {
    return survey.search().work() < 1e8 &&
           survey.search().likeliest() * 1e-6 < survey.search().unlisted();
  });
  return tune_cuts_gs(survey, context).make_plan(context);
}

}  // namespace rarenet
