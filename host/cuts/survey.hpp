// Learns the likely cuts of a model: from its terminals, from a maximum flow, and from the chains
// of a splitting pilot at every level.
#pragma once

#include <memory>

#include "host/cuts/events.hpp"
#include "host/driver/sampler.hpp"
#include "host/splitting/pilot.hpp"

namespace rarenet {

/// Shocks are numbered as in `terrain->model`.
struct Survey {
  std::shared_ptr<const Terrain> terrain;
  FailureCurve curve;
  std::vector<CutEvent> cuts;  ///< Minimal ones, likeliest first.
  CutEvents events;
  /// Roughly what part of all failures the events cover, by the pilot's last chains.
  double coverage = 0;
  Real at_least = 0;  ///< A certain lower bound on the unreliability, from the events.
};

/// `shock_visits` sets the pilot's population, as in pilot_population().
std::shared_ptr<const Survey> survey(const Model& model, const Context& context,
                                     double shock_visits);

/// The cuts that take no pilot to find, likeliest first.
std::vector<CutEvent> evident_cuts(const Model& model);

/// Adds to a certain lower bound an upper one, from trees that share no shock.
Bounds certain_bounds(const Model& model, Real at_least);

/// The same, with only the events that take no pilot to find.
Bounds evident_bounds(const Model& model);

}  // namespace rarenet
