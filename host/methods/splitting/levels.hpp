// How the shocks' probabilities fall from level to level.
#pragma once

#include "host/methods/splitting/terrain.hpp"
#include "kernels/warp/splitting_view.hpp"

namespace rarenet {

/// A level is a depth x in [0, 1]. With anti-shock times q_j(x) = q_j^x. With shock times
/// q_j(x) = 1 - (1 - q_j)^T, for the time T at which the least probable shock has q^x.
enum class Timing : uint8_t { kAntiShocks, kShocks };

struct Level {
  Level(const Terrain& terrain, Timing timing, double at_depth, double next_depth);

  double depth;
  std::vector<LevelRule> rules;  ///< By class.
  ShockId first_sparse = 0;      ///< From this shock on, jumping ahead beats drawing each.
  /// Shocks are few enough to miss a sample tree now and then, and to add up the trees that they
  /// hit.
  bool trees_help = false;
};

/// Levels 0, 1, ... at depth 0 and at the given depths, the last of which is 1.
std::vector<Level> make_levels(const Terrain& terrain, Timing timing,
                               const std::vector<double>& depths, Move move);

}  // namespace rarenet
