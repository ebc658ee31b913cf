#include "host/methods/cuts.hpp"

#include "host/cpu/cpu_sampler.hpp"

namespace rarenet {

std::shared_ptr<const Ladder> ladder_of(const Survey& found, const Context& context) {
  const int split_factor = context.options.split_factor;
  return std::make_shared<Ladder>(found.terrain, Timing::kAntiShocks,
                                  found.curve.level_depths(split_factor), Move::kGibbs,
                                  split_factor);
}

Plan plan_surveyed_cuts(const std::shared_ptr<const Survey>& found, const Context& context) {
  const std::shared_ptr<const Ladder> ladder = ladder_of(*found, context);
  Plan plan;
  plan.sampler = make_cpu_sampler(
      context, chunk_size_for(ladder->work_per_root()),
      [found, ladder, context] { return worker_of<CutSampler>(*found, *ladder, context); });
  plan.weighted = true;
  plan.unseen_outcome = ladder->mean_surviving_root();
  return plan;
}

Plan plan_cuts(const Model& model, const Context& context) {
  return plan_surveyed_cuts(survey(model, context, kSurveyVisits), context);
}

}  // namespace rarenet
