// The adaptive pilot. It follows ln u, the log-probability of failure, from depth 0 to depth 1 with
// a fixed population, and the levels are then read off that curve.
#pragma once

#include <stdexcept>
#include <vector>

#include "host/methods/splitting/gibbs.hpp"

namespace rarenet {

class LevelsStalled : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct FailureCurve {
  struct Point {
    double depth;
    double log_failure;
  };
  std::vector<Point> points{{0, 0}};  ///< Increasing in depth, and never in ln u.

  double log_unreliability() const { return points.back().log_failure; }

  /// The depths at which each level leaves about 1 / split_factor of the chains.
  std::vector<double> level_depths(int split_factor) const;
};

/// A population whose work is about that of `shock_visits` draws for each level, within limits.
int pilot_population(const Model& model, double shock_visits, int least, int most);

/// The population after one step.
struct PilotStep {
  /// By chain. Chain i was a child of survivor i % n of the n that the step before left.
  const std::vector<char>& has_survived;
  const std::vector<ShockChain>& survivors;
  double work;  ///< So far, in rough nanoseconds, where the criterion's judge counts it.
};

/// Uses the context's random numbers. Throws LevelsStalled if the levels stop advancing.
FailureCurve run_pilot(const Terrain& terrain, Timing timing, int population,
                       const Context& context,
                       const std::function<void(const PilotStep&)>& after_step = {});

}  // namespace rarenet
