// The estimators that start from a list of the likely cuts.
#pragma once

#include "host/engine/forecast.hpp"
#include "host/methods/cuts/inflation.hpp"
#include "host/methods/cuts/survey.hpp"

namespace rarenet {

Plan plan_cuts(const Model& model, const Context& context);
Plan plan_cuts_gs(const Model& model, const Context& context);

/// `cuts`, with the survey as far as it has got.
class CutTuner {
 public:
  CutTuner(Survey& survey, const Context& context);

  const Candidate& candidate() const { return candidate_; }

  /// Searches deeper for as long as that is cheaper than the sampling which it could save, and
  /// than a rival that needs `rival_work`. It does not start if the list is a mere sliver of
  /// `rough_value`, a rival's estimate.
  void improve(double rival_work = std::numeric_limits<double>::infinity(),
               Scaled rough_value = {});

 private:
  Candidate tried() const;
  /// `unseen_worth` is the floor under the error, in units of unlisted^(1 - power).
  std::function<Plan(const Context&)> planner(double unseen_worth) const;

  Survey& survey_;
  const Context& context_;
  Inflation inflation_;
  double cut_worth_;
  Candidate candidate_;
};

/// `cuts-gs`. Throws LevelsStalled if its pilot does.
Candidate tune_cuts_gs(const Survey& survey, const Context& context);

}  // namespace rarenet
