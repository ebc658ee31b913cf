#pragma once

#include "host/criteria/gates.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// Nothing if the network is so wide that a sweep would take more than `most_gates`.
std::optional<ChainGates> connectivity_gates(const Model& model, size_t most_gates);

}  // namespace rarenet
