// The flow that steers the sampled sweep. It changes the variance, never the mean.
#pragma once

#include <vector>

#include "host/base/cancellation.hpp"
#include "host/model/causes.hpp"

namespace rarenet {

/// By link, from end a to end b: a flow of `value` from the terminals before `sink` to that one.
/// It minimises the sum of 2 q cosh(flow) over the links and of q exp(flow through) over the
/// nodes, so that no way of making a cut is cheap. Groups are not weighed.
std::vector<double> spread_flow(const Model& model, const Causes& causes, NodeId sink, double value,
                                Cancellation& cancellation);

}  // namespace rarenet
