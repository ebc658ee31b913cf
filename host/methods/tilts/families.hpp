// The kinds of failure that `tilts` found, beyond the listed cuts.
#pragma once

#include "host/methods/tilts/set_tilts.hpp"

namespace rarenet {

struct ShortfallFamilies {
  struct ShortSet {
    Entrances entrances;
    SetTilt tilt;
    double share;  ///< Of the unreliability, roughly.
  };
  std::vector<ShortSet> sets{};  ///< The largest share first.
  double scattered_share = 0;    ///< That of the pockets.
  double shocks_present = 0;     ///< On average, in a failure that is no listed cut.
};

}  // namespace rarenet
