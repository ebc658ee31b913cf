// What an unlisted cut is worth to `cuts` in the replication that finds it.
#pragma once

#include "host/methods/cuts/inflation.hpp"

namespace rarenet {

/// A cut of probability p strikes with p^power, and would then be worth p^(1 - power) if every
/// descent found it. Fewer do, and those weigh more. This measures how much more, by planting the
/// least likely of the listed cuts in inflated states and taking the weights of the descents.
double measure_cut_worth(const Model& model, const std::vector<CutEvent>& events,
                         const Inflation& inflation, const Context& context);

}  // namespace rarenet
