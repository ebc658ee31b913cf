// How far `cuts` inflates the failure probabilities: q' = q^power.
#pragma once

#include "host/cuts/events.hpp"
#include "host/driver/context.hpp"
#include "kernels/thread/cuts.hpp"

namespace rarenet {

/// The lowest power at which the network is still mostly up and mostly in one piece. Beyond that,
/// a descent has too many ways to go.
double choose_power(const Model& model, const Context& context);

CutKernel bind_cuts(Memory& memory, const Model& model, const CutEvents& events, double power);

}  // namespace rarenet
