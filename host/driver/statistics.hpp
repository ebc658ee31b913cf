// From a tally to an estimate, an error and an interval.
#pragma once

#include <optional>

#include "host/driver/sampler.hpp"
#include "rarenet/result.hpp"

namespace rarenet {

struct Bounds {
  Scaled low{};
  Scaled high = Scaled::of(1);
};

struct Estimate {
  Scaled mean{};
  /// Empty until two replications have run and one was not zero.
  std::optional<double> relative_error{};
  std::optional<double> relative_variance{};
};

Estimate summarize(const Tally& tally, const Plan& plan);

/// (sum x)^2 / sum x^2: how many equal values would carry the sum as these do.
double effective_hits(const Tally& tally);

/// Fewer replications, or fewer effective hits, say too little about the variance to stop on it.
inline constexpr uint64_t kFewestReplications = 1000;
inline constexpr double kFewestEffectiveHits = 30;

/// Student's interval, kept within the bounds where it meets them. With no hit, an upper limit.
Bounds confidence_interval(const Tally& tally, const Plan& plan, const Bounds& certain,
                           double confidence);

Interval to_interval(const Bounds& bounds);

/// The standard normal quantile.
double normal_quantile(double probability);

}  // namespace rarenet
