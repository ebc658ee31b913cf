// The rates of the shocks or anti-shocks, and the tables that the PMC kernels read.
#pragma once

#include <vector>

#include "host/model/memory.hpp"
#include "kernels/thread/shock_order.hpp"

namespace rarenet {

enum class Direction : uint8_t { kRepair, kFailure };

/// Exponential times drawn at rates other than the true ones.
struct TiltedRates {
  TiltedRates(const std::vector<double>& true_rates, std::vector<double> sampled);

  std::vector<double> rates;
  std::vector<double> slopes;
  double offset = 0;

  Tilt bind(Memory& memory) const { return {memory.put(slopes), offset}; }
};

std::vector<double> rates_of(const Shocks& model, Direction direction);

/// Picks the way of drawing the order that suits the rates.
ClockView bind_clock(Memory& memory, const Shocks& model, Direction direction);

/// Anti-shocks whose times are importance-sampled.
ClockView bind_tilted_clock(Memory& memory, const Shocks& model, const TiltedRates& tilted);

}  // namespace rarenet
