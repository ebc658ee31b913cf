// Splitting with a fixed population, as a second opinion that knows no cut and no node set. It
// gives a rough value, and a fair sample of the failed states that it reached.
#pragma once

#include "host/methods/splitting/pilot.hpp"

namespace rarenet {

struct Exploration {
  FailureCurve curve;
  /// The standard error of the value's logarithm, from how few ancestors the survivors have.
  double log_error = 0;
  /// Each stands for an equal part of the value. The shocks have their numbers in the given model.
  std::vector<ShockList> failures;
  /// Failed states from all depths, which are more varied.
  std::vector<ShockList> on_the_way;
  double work = 0;  ///< In rough nanoseconds.

  Scaled value() const { return Scaled::from_log(curve.log_unreliability()); }
};

/// Uses the context's random numbers. Throws LevelsStalled if the levels stop advancing.
Exploration explore(const Terrain& terrain, int population, const Context& context);

}  // namespace rarenet
