// `tilts`: importance sampling for a flow that fails by many small losses at once.
#pragma once

#include "host/methods/tilts/tuner.hpp"

namespace rarenet {

Plan plan_tilts(const Model& model, const Context& context);

/// `tilts`, tuned for the survey of a flow.
class TiltCandidate {
 public:
  TiltCandidate(Survey& survey, const Context& context);

  const TunedMixture& tuned() const { return *tuned_; }
  Plan make_plan(const Context& context) const;

 private:
  std::shared_ptr<const TiltBasis> tables_;
  std::shared_ptr<const TunedMixture> tuned_;
  PlanBasis basis_;
};

}  // namespace rarenet
