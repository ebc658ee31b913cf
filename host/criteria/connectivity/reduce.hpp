// Reductions that leave the unreliability unchanged, also where links share shocks.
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

/// Drops links on no path between terminals, takes out shocks that are fatal alone, and merges
/// links in series and in parallel. Only the lineage says where merged shocks came from.
Reduction reduce(Model model, bool with_lineage = false);

/// The same without the merging, and always with a lineage.
Reduction without_fatal_shocks(Model model);

/// The model as a draft, to be changed and settled again.
Draft to_draft(const Model& model);

}  // namespace rarenet
