// What is left of a model once its easy parts have been taken out.
#pragma once

#include "host/model/lineage.hpp"

namespace rarenet {

/// u = offset + factor * u(model). The model is certain, with u = 0, if nothing is left.
struct Reduction {
  Real offset = 0;
  Real factor = 1;
  Model model{};
  Lineage lineage{};  ///< Empty unless it was asked for.

  /// Takes in an independent event that brings the network down by itself.
  void add_fatal(Real q) {
    offset += factor * q;
    factor *= 1 - q;
  }

  void add_fatal(const Shock& shock) {
    add_fatal(shock.q);
    if (shock.origin >= 0) lineage.fatal.push_back(shock.origin);
  }
};

}  // namespace rarenet
