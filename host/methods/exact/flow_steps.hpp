// The sweep for a flow as a list of decisions, with what each does to the colourings of the
// frontier.
#pragma once

#include "host/model/model.hpp"

namespace rarenet {

/// Decides a link's own shocks, or else one shock that several links share. Bit i of a colouring
/// puts node i of the frontier on the sink's side.
struct FlowStep {
  /// Outcome k is that shock k is the first present, and the last outcome that none is.
  std::vector<ShockId> shocks;
  std::vector<Real> chances;
  std::vector<Amount> capacities;

  uint64_t sets = 0;      ///< The flag of a shared shock that is present.
  uint64_t blocking = 0;  ///< The flags of the link's shared shocks.
  uint64_t closing = 0;   ///< Those of them that no later link has.

  /// By colouring of the frontier with the link's ends on it, whose low bits are the one before.
  std::vector<uint8_t> is_cut;
  std::vector<uint16_t> becomes;
  size_t colourings_before = 1;

  /// By colouring after the step: what the later links add to a cut if all is down, and if all is
  /// up.
  std::vector<Amount> least_ahead;
  std::vector<Amount> most_ahead;

  /// Of a state, in the units of SweepBudget.
  double work() const {
    return static_cast<double>(chances.size()) * (1.5 + static_cast<double>(is_cut.size()) / 12);
  }
};

/// Nothing if too many nodes or shared shocks would be open at once, or if one state would take
/// more than `most_work`.
std::optional<std::vector<FlowStep>> plan_flow_steps(const Model& model,
                                                     const std::vector<LinkId>& order,
                                                     double most_work);

}  // namespace rarenet
