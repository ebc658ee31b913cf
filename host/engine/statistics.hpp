// From a tally to an estimate, an error and an interval.
#pragma once

#include <optional>

#include "host/engine/sampler.hpp"
#include "rarenet/result.hpp"

namespace rarenet {

struct Estimate {
  Scaled mean{};
  /// Empty until two replications have run and one was not zero.
  std::optional<double> relative_error{};
  std::optional<double> relative_variance{};
};

Estimate summarize(const Tally& tally, const Plan& plan);

/// Until a low-variance method meets its rare outcomes, its sample variance is far too small. So a
/// relative error is never put below what one unseen outcome could add.
double error_floor(const Tally& tally, const Plan& plan);

/// The probability of the failures that are heavier than any which so many replications meet.
/// The estimate is low by about that, so it is added to the error.
Scaled unmet_mass(const std::vector<Witness>& witnesses, double replications);

/// How many replications in all it would take to stop at this error, judging by these.
double replications_needed(const Tally& tally, const Plan& plan, double rel_error);

/// (sum x)^2 / sum x^2: how many equal values would carry the sum as these do.
double effective_hits(const Tally& tally);

/// Fewer say too little about the variance to stop on it.
inline constexpr double kFewestEffectiveHits = 30;

/// False where one or two values make up most of the sum of squares.
inline bool has_stable_variance(const Tally& tally) {
  return tally.fourth_powers <= 0.25 * tally.squares * tally.squares;
}

/// Whether the tally says enough of the rare, large values. Where it does not, witnesses can: they
/// have met those values in proportion to their mass, and the error then allows for the largest.
inline bool knows_its_tail(const Tally& tally, const Plan& plan) {
  return has_stable_variance(tally) || !plan.witnesses.empty();
}

/// Student's interval. With no hit, an upper limit, which the certain bounds may improve on.
Bounds confidence_interval(const Tally& tally, const Plan& plan, const Bounds& certain,
                           double confidence);

Interval to_interval(const Bounds& bounds);

/// The standard normal quantile.
double normal_quantile(double probability);

}  // namespace rarenet
