// The adaptive pilot. It follows ln u, the log-probability of failure, from depth 0 to depth 1 with
// a fixed population, and the levels are then read off that curve.
#pragma once

#include <functional>
#include <stdexcept>
#include <vector>

#include "host/splitting/gibbs.hpp"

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

  /// Moves the end to a better value. The pilot's error is a random walk, so the rest moves in
  /// proportion.
  void pin_end(double log_failure) {
    const double stretch = log_unreliability() < 0 ? log_failure / log_unreliability() : 1;
    for (Point& point : points) point.log_failure *= stretch;
  }

  /// The depths at which each level leaves about 1 / split_factor of the chains.
  std::vector<double> level_depths(int split_factor) const;
};

/// Sees the survivors of each step, and their depth.
using PilotObserver = std::function<void(const std::vector<ShockChain>&, double)>;

/// A population whose work is about that of `shock_visits` draws for each level, within limits.
int pilot_population(const Model& model, double shock_visits, int least, int most);

/// Uses the context's random numbers. Throws LevelsStalled if the levels stop advancing.
FailureCurve run_pilot(const Terrain& terrain, Timing timing, int population,
                       const Context& context, const PilotObserver& observe = {});

}  // namespace rarenet
