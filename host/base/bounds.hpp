#pragma once

#include <algorithm>

#include "kernels/core/scaled.hpp"

namespace rarenet {

/// Limits on a probability that hold for certain.
struct Bounds {
  Scaled low{};
  Scaled high = Scaled::of(1);

  /// The bounds on offset + factor * x, given these on x, widened to allow for rounding.
  Bounds within(Scaled offset, Scaled factor) const {
    return {(offset + factor * low) * (1 - 1e-9),
            std::min((offset + factor * high) * (1 + 1e-9), Scaled::of(1))};
  }

  Scaled middle() const { return (low + high) * 0.5; }
  double relative_half_gap() const { return std::max((high / middle()).value() - 1, 1e-9); }
};

}  // namespace rarenet
