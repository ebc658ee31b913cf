// The sweep for one-way links that never lead in a circle, as a list of nodes to decide.
#pragma once

#include <optional>

#include "host/model/model.hpp"

namespace rarenet {

/// A node whose ways in have all been decided. A state has a bit for each node on the frontier: is
/// it reached?
struct ReachStep {
  /// A link or a node, which is down if any of its shocks is present.
  struct Part {
    std::vector<ShockId> shocks;
    double q = 0;
    int from = -1;  ///< For a link in: the bit of its other end, or -1 for node 0.
  };

  Part node;
  std::vector<Part> links_in{};
  std::vector<Part> links_to_sink{};  ///< Where any one will do.
  bool must_be_reached = false;       ///< Where all terminals must.
  int bit = 0;
  size_t closing = 0;  ///< The bits that no later node looks at.
};

struct ReachSteps {
  std::vector<ReachStep> steps;
  int bits = 0;
  bool needs_all = false;  ///< Every terminal must be reached, and not just node 1.
};

/// Nothing unless the model only asks what can be reached, and has no circle, no two-way link, no
/// group, and a frontier of at most `most_bits`.
std::optional<ReachSteps> plan_reach_steps(const Model& model, int most_bits);

}  // namespace rarenet
