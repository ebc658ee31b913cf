#include "host/methods/tilts/plan.hpp"

#include "host/base/fingerprint.hpp"
#include "host/engine/thread_sampler.hpp"
#include "host/methods/tilts/families.hpp"
#include "host/model/flow_model.hpp"

namespace rarenet {
namespace {

ShortfallFamilies families_of(const TunedMixture& tuned) {
  constexpr double kLeastShare = 0.002;
  if (tuned.trial.tally.sum == 0) return {};
  ShortfallFamilies families;
  for (size_t i = 1; i < tuned.mixture.tilts.size(); ++i) {
    const SetTilt& tilt = tuned.mixture.tilts[i];
    const double share = tuned.trial.share_of(i, i + 1);
    if (share >= kLeastShare) families.sets.push_back({tuned.sets[tilt.set], tilt, share});
  }
  std::ranges::stable_sort(families.sets, std::greater<>(), &ShortfallFamilies::ShortSet::share);
  families.scattered_share = tuned.scattered_share();
  families.shocks_present =
      static_cast<double>(tuned.trial.shocks_present / to_real(tuned.trial.tally.total()));
  return families;
}

}  // namespace

TiltCandidate::TiltCandidate(Survey& survey, const Context& context)
    : tables_(std::make_shared<TiltBasis>(survey.model())),
      tuned_(std::make_shared<TunedMixture>(tune_mixture(survey, *tables_, context))),
      basis_(survey.basis()) {}

Plan TiltCandidate::make_plan(const Context& context) const {
  Plan plan = basis_.begin_plan("tilts");
  const auto bind = [rest = plan.reduction, tables = tables_, tuned = tuned_](Memory& memory) {
    return tuned->mixture.bind(memory, *tables);
  };
  plan.work_per_replication = tuned_->work_per_replication();
  plan.sampler = make_thread_sampler(context, {plan.work_per_replication}, bind);
  plan.make_replayer = replayer_of(context, bind);
  plan.identity = Fingerprint().add(plan.identity).add(tuned_->mixture.identity()).value();
  plan.search_was_cut_short = false;
  plan.witnesses = tuned_->witnesses;
  plan.second_opinion = tuned_->second_opinion;
  plan.families = std::make_shared<ShortfallFamilies>(families_of(*tuned_));
  return plan;
}

Plan plan_tilts(const Model& model, const Context& context) {
  Survey survey =
      survey_of(as_given(model.is_of_flow() ? model : as_flow(model, context.cancellation)),
                context.cancellation);
  return TiltCandidate(survey, context).make_plan(context);
}

}  // namespace rarenet
