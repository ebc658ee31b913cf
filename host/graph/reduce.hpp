// Reductions that leave the unreliability unchanged, also where links share shocks.
#pragma once

#include "host/model/model.hpp"

namespace rarenet {

/// u = offset + factor * u(model). The model is certain, with u = 0, if nothing is left.
struct Reduction {
  Real offset = 0;
  Real factor = 1;
  Model model{};

  /// Takes in an independent event that brings the network down by itself.
  void add_fatal(Real q) {
    offset += factor * q;
    factor *= 1 - q;
  }
};

/// Drops links on no path between terminals, takes out shocks that are fatal alone, and merges
/// links in series and in parallel. Merged shocks no longer say where they came from.
Reduction reduce(Model model);

/// The model as a draft, to be changed and settled again.
Draft to_draft(const Model& model);

}  // namespace rarenet
