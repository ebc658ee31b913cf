// The settled model for capacities and one-way links.
#pragma once

#include "host/model/model.hpp"

namespace rarenet {

/// For a network with a demand or with directions, whose indices and probabilities are in range.
Model build_flow_model(const Network& network, Cancellation& cancellation);

/// A model of connectivity as one of flow, with the same shocks: the first terminal brings a unit
/// to each of the others. Throws Cancelled.
Model as_flow(const Model& model, Cancellation& cancellation);

/// A link with states is several shocks. This is the first of those that are one component with
/// `shock`, which stands for them all in shares and cuts.
ShockId leading_shock(const Model& model, ShockId shock);

/// The shocks that strike this link alone, those that leave least first.
std::vector<ShockId> own_shocks(const Model& model, LinkId link);

}  // namespace rarenet
