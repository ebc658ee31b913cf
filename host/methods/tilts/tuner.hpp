// Tunes the mixture of `tilts` until splitting finds no failures that it would miss.
//
// Splitting knows nothing of the mixture, so its failed states are witnesses: their weights under
// the mixture tell what part of the failures a run of a given length will not have met. If that is
// too much, the mixture learns from them, and a larger population starts afresh. The last
// population has had no part in the tuning, and is the result's second opinion.
#pragma once

#include "host/methods/cuts/survey.hpp"
#include "host/methods/tilts/learner.hpp"

namespace rarenet {

/// A mixture, and what is known of it.
struct TunedMixture {
  Mixture mixture{};
  Trial trial{};
  std::vector<Entrances> sets{};
  std::vector<Witness> witnesses{};
  std::optional<SecondOpinion> second_opinion{};
  /// What splitting would need for a relative error of 1, in rough nanoseconds.
  double splitting_work = std::numeric_limits<double>::infinity();

  Scaled value() const { return trial.value(); }
  double scattered_share() const {
    return trial.share_of(mixture.tilts.size(), mixture.shares.size());
  }
  double work_per_replication() const {
    return trial.work / static_cast<double>(trial.tally.count);
  }
  double relative_variance() const;
  /// The part of the value that so many replications would not meet.
  double unmet_after(double replications) const;
  double error_after(double replications) const {
    return std::sqrt(relative_variance() / replications) + unmet_after(replications);
  }
};

/// For the survey of a flow. Under a time limit it may stop early, to leave time for a run.
TunedMixture tune_mixture(Survey& survey, const TiltBasis& basis, const Context& context);

}  // namespace rarenet
